-- Moves the cursor: to a target, to the next or previous change, to a change's other end.

local paint = require('treelens.paint')
local server = require('treelens.server')
local split = require('treelens.split')

local M = {}

---@param a lsp.Position
---@param b lsp.Position
---@return boolean
local function before(a, b)
  return a.line < b.line or (a.line == b.line and a.character < b.character)
end

---@return lsp.Position
function M.cursor()
  return { line = vim.fn.line('.') - 1, character = vim.fn.col('.') - 1 }
end

---The nearest place that the cursor can rest on in the current buffer.
---@param position lsp.Position
---@return lsp.Position
local function reachable(position)
  local line = math.min(position.line + 1, vim.fn.line('$'))
  local text = vim.fn.getline(line) --[[@as string]]
  local last = #text == 0 and 0 or #text - 1 + vim.str_utf_start(text, #text)
  return { line = line - 1, character = math.min(position.character, last) }
end

---@param position lsp.Position
local function move_to(position)
  position = reachable(position)
  vim.api.nvim_win_set_cursor(0, { position.line + 1, position.character })
  vim.cmd('normal! zv')
end

---@param name string
local function edit(name)
  local buf = vim.fn.bufadd(name)
  if buf ~= vim.api.nvim_get_current_buf() then
    split.close()
    vim.bo[buf].buflisted = not server.is_version(buf)
    vim.cmd('keepjumps hide buffer ' .. buf)
  end
end

---Moves from the review list to the window that shows files.
function M.leave_list()
  if vim.bo.filetype ~= 'treelens' then
    return
  end
  vim.cmd.wincmd('b')
  if vim.bo[vim.api.nvim_get_current_buf()].filetype == 'treelens' then
    vim.cmd('botright vnew')
  end
end

---@param target treelens.Target
---@return boolean
local function is_gone(target)
  local path = vim.uri_to_fname(target.uri)
  local is_there = target.readOnly or vim.fn.bufloaded(path) == 1 or vim.fn.filereadable(path) == 1
  return target.deleted or target.side == 'old' and not is_there
end

---Goes to a target. One in the base opens beside its file, or alone if the file is gone.
---In a review, every file has its base beside it.
---@param target treelens.Target
function M.show(target)
  local client = server.find(vim.api.nvim_get_current_buf())
  local is_review = vim.t.treelens_review
  M.leave_list()
  split.leave_base()
  vim.cmd("normal! m'")
  if is_gone(target) or not client then
    edit(server.buffer_name(target))
  else
    edit(server.buffer_name(target, 'new'))
    if target.side == 'old' then
      local base_win = split.open(client)
      if not base_win then
        return
      end
      vim.api.nvim_set_current_win(base_win)
    elseif is_review then
      split.open(client, { is_optional = true })
    end
  end
  move_to(target.range.start)
  if is_review then
    vim.cmd('normal! zz')
    split.level()
  end
end

---Goes to the only target, or to the one that the user picks.
---@param targets treelens.Target[]
function M.choose(targets)
  if #targets == 1 then
    return M.show(targets[1])
  end
  vim.ui.select(targets, {
    prompt = 'Go to',
    format_item = function(target)
      return target.label
    end,
  }, function(target)
    if target then
      M.show(target)
    end
  end)
end

---@class treelens.Stop
---@field range lsp.Range
---@field change treelens.Change
---@field other? treelens.Target The other end, as seen from here.
---@field first boolean Whether the change starts here.

---Every painted span and gap of the current buffer, in order.
---@param client vim.lsp.Client
---@return treelens.Stop[]
local function stops(client)
  local buf = vim.api.nvim_get_current_buf()
  local answer = server.fitting(buf, server.ask_now(client, 'treelens/spans', buf))
  if not answer then
    return {}
  end
  local in_base = server.is_base(buf)
  local result = {} ---@type treelens.Stop[]
  local seen = {}
  for _, span in ipairs(in_base and answer.old or answer.new) do
    local change = span.change and answer.changes[span.change + 1]
    if change then
      local other = change.old
      if in_base then
        other = change.new or change.anchor
      elseif change.kind == 'move' or change.kind == 'copy' then
        other = change.anchor or change.old
      end
      table.insert(
        result,
        { range = span.range, change = change, other = other, first = not seen[change] }
      )
      seen[change] = true
    end
  end
  for _, change in ipairs(in_base and {} or answer.changes) do
    local gap = paint.gap(change, server.uri(buf))
    if gap then
      local range = { start = reachable(gap), ['end'] = reachable(gap) }
      table.insert(
        result,
        { range = range, change = change, other = change.new or change.old, first = true }
      )
    end
  end
  table.sort(result, function(a, b)
    return before(a.range.start, b.range.start)
  end)
  return result
end

---The nearest stop after (1) or before (-1) a place, round the file's end if 'wrapscan' is set.
---@param starts treelens.Stop[]
---@param here lsp.Position
---@param direction 1|-1
---@return treelens.Stop?
local function neighbour(starts, here, direction)
  local first = direction > 0 and 1 or #starts
  for index = first, #starts + 1 - first, direction do
    local start = starts[index] and reachable(starts[index].range.start) or here
    if direction > 0 and before(here, start) or direction < 0 and before(start, here) then
      return starts[index]
    end
  end
  return vim.o.wrapscan and starts[first] or nil
end

---Goes [count] changes forward (1) or back (-1).
---@param client vim.lsp.Client
---@param direction 1|-1
function M.step(client, direction)
  local starts = vim.tbl_filter(function(stop)
    return stop.first
  end, stops(client)) ---@type treelens.Stop[]
  local here, reached = M.cursor(), nil
  for _ = 1, vim.v.count1 do
    reached = neighbour(starts, here, direction) or reached
    here = reached and reachable(reached.range.start) or here
  end
  if not reached then
    return server.say(#starts == 0 and 'no changes in this file' or 'no more changes')
  end
  vim.cmd("normal! m'")
  move_to(here)
  server.echo(reached.change.message)
end

---Goes to the other end of the change under the cursor, or else of the first on its line.
---@param client vim.lsp.Client
function M.other_end(client)
  local here, found = M.cursor(), nil
  for _, stop in ipairs(stops(client)) do
    local start, finish = stop.range.start, stop.range['end']
    if not before(here, start) and (before(here, finish) or not before(start, here)) then
      found = stop
      break
    elseif start.line <= here.line and here.line <= finish.line then
      found = found or stop
    end
  end
  if not found then
    server.say('no change here')
  elseif not found.other then
    server.say('this change has no other end')
  else
    M.show(found.other)
  end
end

return M
