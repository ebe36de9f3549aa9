-- Applies the server's edits so that one undo takes back all that a revert did, in every file.

local server = require('treelens.server')

local M = {}

local uv = vim.uv --[[@as table]] -- Neovim 0.11 ships no types for it.

---@class treelens.Revert
---@field states table<integer, { before: integer, after: integer }> Undo numbers, by buffer.
---@field restorers fun()[] Take back what was done to files, the last first.
---@field is_undone boolean

---@type treelens.Revert?
local last = nil

---Ends the undo block, so that a revert has one to itself.
---@param buf integer
local function end_block(buf)
  vim.api.nvim_buf_call(buf, function()
    vim.cmd('let &l:undolevels = &l:undolevels')
  end)
end

---Where a buffer is in its undo tree.
---@param buf integer
---@return integer?
local function state_of(buf)
  return vim.api.nvim_buf_is_loaded(buf) and vim.fn.undotree(buf).seq_cur or nil
end

---Takes every buffer to the other side of a revert, but for those that were edited since.
---@param revert treelens.Revert
---@param is_undone boolean
local function switch(revert, is_undone)
  revert.is_undone = is_undone
  for buf, state in pairs(revert.states) do
    local from, to = state.before, state.after
    if is_undone then
      from, to = to, from
    end
    if state_of(buf) == from then
      vim.api.nvim_buf_call(buf, function()
        vim.cmd('silent undo ' .. to)
      end)
    elseif state_of(buf) ~= to and vim.api.nvim_buf_is_valid(buf) then
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buf), ':~:.')
      server.say(name .. ' has changed since the revert, and is left alone', vim.log.levels.WARN)
    end
  end
  if is_undone and #revert.restorers > 0 then
    local restorers = revert.restorers
    revert.restorers, revert.states = {}, {}
    for _, restore in ipairs(restorers) do
      restore()
    end
  end
end

---Makes `u` and CTRL-R in one buffer of a revert reach the others.
---@param revert treelens.Revert
---@param buf integer
local function follow(revert, buf)
  local is_due = false
  local function compare()
    is_due = false
    local state, now = revert.states[buf], state_of(buf)
    if state and now and (now < state.after) ~= revert.is_undone then
      if not revert.is_undone or now == state.after then
        switch(revert, not revert.is_undone)
      end
    end
  end
  vim.api.nvim_buf_attach(buf, false, {
    on_lines = function()
      if not is_due then
        is_due = true
        vim.schedule(compare)
      end
      return revert.states[buf] == nil or nil
    end,
  })
end

---How to take back an operation on a file, worked out before it is done.
---@param change table
---@return fun()
local function restorer(change)
  if change.kind == 'rename' then
    return function()
      vim.lsp.util.rename(vim.uri_to_fname(change.newUri), vim.uri_to_fname(change.oldUri))
    end
  end
  local path = vim.uri_to_fname(change.uri)
  if change.kind == 'create' then
    return function()
      local stat, buf = uv.fs_stat(path), vim.fn.bufadd(path)
      if stat and stat.size == 0 and not vim.bo[buf].modified then
        vim.fn.delete(path)
        vim.api.nvim_buf_delete(buf, {})
      end
    end
  end
  local stat, buf = uv.fs_stat(path), vim.fn.bufadd(path)
  local saved = stat and vim.fn.readblob(path)
  local unsaved = vim.bo[buf].modified and vim.api.nvim_buf_get_lines(buf, 0, -1, true)
  return function()
    local file = saved and uv.fs_open(path, 'wx', stat.mode)
    if file then
      uv.fs_write(file, saved)
      uv.fs_close(file)
    end
    if unsaved then
      local again = vim.fn.bufadd(path)
      vim.fn.bufload(again)
      vim.bo[again].buflisted = true
      vim.api.nvim_buf_set_lines(again, 0, -1, true, unsaved)
    end
  end
end

---@param edit lsp.WorkspaceEdit
---@param encoding 'utf-8'|'utf-16'|'utf-32'
function M.apply(edit, encoding)
  local revert = { states = {}, restorers = {}, is_undone = false } ---@type treelens.Revert
  local changes = vim.list_extend({}, edit.documentChanges or {}) ---@type table[]
  for uri, edits in pairs(edit.changes or {}) do
    table.insert(changes, { textDocument = { uri = uri }, edits = edits })
  end
  last = revert
  for _, change in ipairs(changes) do
    if change.kind then
      table.insert(revert.restorers, 1, restorer(change))
      vim.lsp.util.apply_workspace_edit({ documentChanges = { change } }, encoding)
    else
      local buf = vim.uri_to_bufnr(change.textDocument.uri)
      vim.fn.bufload(buf)
      end_block(buf)
      local before = assert(state_of(buf))
      vim.lsp.util.apply_text_edits(change.edits, buf, encoding)
      end_block(buf)
      revert.states[buf] = { before = before, after = assert(state_of(buf)) }
    end
  end
  if vim.tbl_count(revert.states) + #revert.restorers > 1 then
    for buf in pairs(revert.states) do
      follow(revert, buf)
    end
  end
end

---Whether an edit is for the text that the buffers have now.
---@param edit lsp.WorkspaceEdit
---@return boolean
function M.is_current(edit)
  for _, change in ipairs(edit.documentChanges or {}) do
    local version = change.textDocument and change.textDocument.version
    if
      type(version) == 'number'
      and vim.lsp.util.buf_versions[vim.uri_to_bufnr(change.textDocument.uri)] ~= version
    then
      return false
    end
  end
  return true
end

---Takes back the last revert, from any buffer.
function M.take_back()
  if not last or last.is_undone then
    return server.say('no revert to undo')
  end
  switch(last, true)
  server.say('the revert is undone')
end

return M
