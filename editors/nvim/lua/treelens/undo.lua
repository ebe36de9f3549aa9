-- Applies the server's edits so that one undo takes back all that a revert did, in every file.

local edits = require('treelens.edits')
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
---@param client vim.lsp.Client
---@return fun()
local function restorer(change, client)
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
  return function()
    local params = { command = 'treelens.restore', arguments = { { uri = change.uri } } }
    server.request_now(client, 'workspace/executeCommand', params)
  end
end

---The edits of texts and the operations on files, in order.
---@param edit lsp.WorkspaceEdit
---@return table[]
local function changes_of(edit)
  local changes = vim.list_extend({}, edit.documentChanges or {}) ---@type table[]
  for uri, text_edits in pairs(edit.changes or {}) do
    table.insert(changes, { textDocument = { uri = uri }, edits = text_edits })
  end
  return changes
end

---@param params lsp.ApplyWorkspaceEditParams
---@param client vim.lsp.Client
function M.apply(params, client)
  local encoding = client.offset_encoding --[[@as 'utf-8'|'utf-16'|'utf-32']]
  local revert = { states = {}, restorers = {}, is_undone = false } ---@type treelens.Revert
  if params.label ~= 'Restore' then
    last = revert
  end
  for _, change in ipairs(changes_of(params.edit)) do
    if change.kind then
      table.insert(revert.restorers, 1, restorer(change, client))
      vim.lsp.util.apply_workspace_edit({ documentChanges = { change } }, encoding)
    else
      local buf = vim.uri_to_bufnr(change.textDocument.uri)
      vim.fn.bufload(buf)
      end_block(buf)
      local before = assert(state_of(buf))
      edits.apply(change.edits, buf, encoding)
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

---Why an edit cannot be made without harm, if there is a reason.
---@param edit lsp.WorkspaceEdit
---@param client_id integer
---@return string?
function M.obstacle(edit, client_id)
  for _, change in ipairs(changes_of(edit)) do
    if change.kind == 'delete' then
      local buf = vim.uri_to_bufnr(change.uri)
      if vim.bo[buf].modified and not vim.lsp.buf_is_attached(buf, client_id) then
        return 'treelens does not follow that buffer, and cannot keep its text; save it first'
      end
    elseif change.textDocument then
      local buf, version = vim.uri_to_bufnr(change.textDocument.uri), change.textDocument.version
      if type(version) == 'number' and vim.lsp.util.buf_versions[buf] ~= version then
        return 'the text has changed since; ask again'
      elseif uv.fs_stat(vim.api.nvim_buf_get_name(buf)) then
        vim.fn.bufload(buf)
      end
      if edits.has_hidden_lines(buf) then
        return edits.HIDDEN_LINES
      end
    end
  end
end

---Takes back the last revert, from any buffer.
function M.take_back()
  if not last or last.is_undone then
    return server.say('no revert to undo. :Treelens restore brings back a deleted file')
  end
  switch(last, true)
  server.say('the revert is undone')
end

return M
