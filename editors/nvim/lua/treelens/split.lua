-- The base beside the buffer, with filler lines that keep the two level as they scroll.

local server = require('treelens.server')

local M = {}

local namespace = vim.api.nvim_create_namespace('treelens.fillers')

---@class treelens.Split
---@field win integer The window of the file.
---@field buf integer
---@field base_win integer
---@field base_buf integer
---@field options table<string, boolean> What the file's window had before.
---@field above table<integer, integer> How many fillers precede the first line, by window.
---@field group integer Its autocommands.

---@type table<integer, treelens.Split?> By the file's buffer.
local splits = {}

-- Wrapped lines and closed folds would put the sides out of step.
local WINDOW_OPTIONS = { scrollbind = true, wrap = false, foldenable = false }

local FILLER = { { ('╱'):rep(300), 'TreelensFiller' } }

---Draws a filler for each row that has no line on this side.
---@param buf integer
---@param alignment treelens.Alignment
---@param side 1|2
---@return integer above How many fillers precede the first line.
local function draw_fillers(buf, alignment, side)
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  local line_count = vim.api.nvim_buf_line_count(buf)
  local below = {} ---@type table<integer, table[]>
  local line = -1
  for _, row in ipairs(alignment.rows) do
    local own = row[side]
    if type(own) == 'number' then
      line = math.min(own --[[@as integer]], line_count - 1)
    else
      below[line] = below[line] or {}
      table.insert(below[line], FILLER)
    end
  end
  for row, fillers in pairs(below) do
    vim.api.nvim_buf_set_extmark(buf, namespace, math.max(row, 0), 0, {
      virt_lines = fillers,
      virt_lines_above = row < 0,
    })
  end
  return #(below[-1] or {})
end

---Scrolls the window without the cursor to where the other is.
---@param split treelens.Split
local function level(split)
  local leader = vim.api.nvim_get_current_win() == split.base_win and split.base_win or split.win
  if vim.fn.line('w0', leader) > 1 then
    vim.api.nvim_win_call(leader, vim.cmd.syncbind)
    return
  end
  -- Neovim shows what is above the first line only when told to.
  for win, topfill in pairs(split.above) do
    vim.api.nvim_win_call(win, function()
      if win ~= leader then
        vim.fn.cursor(1, 1)
      end
      vim.fn.winrestview({ topline = 1, topfill = topfill })
    end)
  end
end

---@param split treelens.Split
---@param alignment? treelens.Alignment
local function align(split, alignment)
  alignment = alignment or { rows = {} }
  split.above = {
    [split.base_win] = draw_fillers(split.base_buf, alignment, 1),
    [split.win] = draw_fillers(split.buf, alignment, 2),
  }
  level(split)
end

local realign = server.redrawer('treelens/alignment', function(buf, alignment)
  local split = splits[buf]
  if split then
    align(split, alignment)
  end
end)

---@param client vim.lsp.Client
---@param buf integer
function M.refresh(client, buf)
  if splits[buf] then
    realign(client, buf)
  end
end

---@param win integer
---@param options table<string, boolean>
local function set_options(win, options)
  for name, value in pairs(options) do
    vim.api.nvim_set_option_value(name, value, { win = win, scope = 'local' })
  end
end

---@param split treelens.Split
local function close(split)
  if splits[split.buf] ~= split then
    return
  end
  splits[split.buf] = nil
  vim.api.nvim_del_augroup_by_id(split.group)
  for _, buf in ipairs({ split.buf, split.base_buf }) do
    if vim.api.nvim_buf_is_valid(buf) then
      vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
    end
  end
  if vim.api.nvim_win_is_valid(split.win) then
    set_options(split.win, split.options)
  end
  -- Windows cannot be closed while Neovim is closing one or switching its buffer.
  vim.schedule(function()
    if vim.api.nvim_buf_is_valid(split.buf) and #vim.fn.win_findbuf(split.buf) == 0 then
      -- A hidden buffer remembers the options of its last window, which were ours.
      vim.api.nvim_create_autocmd('BufWinEnter', {
        buffer = split.buf,
        once = true,
        callback = function()
          set_options(vim.api.nvim_get_current_win(), split.options)
        end,
      })
    end
    local win = split.base_win
    if vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_buf(win) == split.base_buf then
      pcall(vim.api.nvim_win_close, win, true) -- The last window stays.
    end
  end)
end

---Closes the split when either window closes or turns to another buffer.
---@param split treelens.Split
local function close_with_windows(split)
  vim.api.nvim_create_autocmd('WinClosed', {
    group = split.group,
    pattern = { tostring(split.win), tostring(split.base_win) },
    callback = function()
      close(split)
    end,
  })
  local shown = { [split.win] = split.buf, [split.base_win] = split.base_buf }
  vim.api.nvim_create_autocmd({ 'BufWinLeave', 'BufWinEnter' }, {
    group = split.group,
    callback = function(event)
      local own = shown[vim.fn.win_getid()]
      if own and (event.event == 'BufWinLeave') == (event.buf == own) then
        close(split)
      end
    end,
  })
end

---Opens the base beside the current window, unless it is there, and returns its window.
---@param client vim.lsp.Client
---@param options? { is_optional: boolean } Whether a file without a base just stays alone.
---@return integer? win
function M.open(client, options)
  local win, buf = vim.api.nvim_get_current_win(), vim.api.nvim_get_current_buf()
  local existing = splits[buf]
  if existing then
    return existing.base_win
  end
  local alignment = server.ask_now(client, 'treelens/alignment', buf)
  local function has_old_line(row)
    return type(row[1]) == 'number'
  end
  local rows = alignment and alignment.rows or {}
  if options and options.is_optional and #vim.tbl_filter(has_old_line, rows) == 0 then
    return nil
  elseif not alignment then
    server.say('this buffer has no base')
    return nil
  end
  local base_buf = vim.fn.bufadd(server.base_name(server.uri(buf)))
  vim.fn.bufload(base_buf)
  ---@type treelens.Split
  local split = {
    win = win,
    buf = buf,
    base_win = vim.api.nvim_open_win(base_buf, false, { split = 'left', win = win }),
    base_buf = base_buf,
    options = {},
    above = {},
    group = vim.api.nvim_create_augroup('treelens.split.' .. buf, {}),
  }
  splits[buf] = split
  for name in pairs(WINDOW_OPTIONS) do
    split.options[name] = vim.wo[win][name]
  end
  set_options(win, WINDOW_OPTIONS)
  set_options(split.base_win, WINDOW_OPTIONS)
  close_with_windows(split)
  align(split, alignment)
  return split.base_win
end

---@return treelens.Split?
local function current()
  local buf = vim.api.nvim_get_current_buf()
  for _, split in pairs(splits) do
    if split.buf == buf or split.base_buf == buf then
      return split
    end
  end
end

---Moves from a split's base window to its file's window.
function M.leave_base()
  local split = current()
  if split and vim.api.nvim_get_current_win() == split.base_win then
    vim.api.nvim_set_current_win(split.win)
  end
end

---Closes the split of the current window's file at once.
function M.close()
  local split = current()
  if split and vim.api.nvim_get_current_win() == split.win then
    close(split)
    pcall(vim.api.nvim_win_close, split.base_win, true)
  end
end

function M.level()
  local split = current()
  if split then
    level(split)
  end
end

---@param client vim.lsp.Client
function M.toggle(client)
  local split = current()
  if split then
    close(split)
  elseif server.is_base(vim.api.nvim_get_current_buf()) then
    server.say('this is the base; run it in the file itself')
  elseif vim.b.treelens_base and not vim.b.treelens_changes and not server.is_version(0) then
    server.say('this is not the text under review; see :Treelens review')
  else
    M.open(client)
  end
end

return M
