-- The window of the review list: draws rows as a tree, and knows which are open.

local M = {}

local namespace = vim.api.nvim_create_namespace('treelens.panel')

local WINDOW_OPTIONS = {
  number = false,
  relativenumber = false,
  signcolumn = 'no',
  foldcolumn = '0',
  list = false,
  spell = false,
  wrap = false,
  cursorline = true,
  winfixwidth = true,
  winfixbuf = true,
}

---@class treelens.Panel
---@field buf integer
---@field win integer
---@field rows treelens.Row[]
---@field lines treelens.Row[] The row on each line.
---@field opened table<string, boolean?> What the user has opened or closed, by key.
---@field current? string The URI of the file that is shown beside it.

---Opens an empty list at the left of the current tab page.
---@return treelens.Panel
function M.open()
  local buf = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buf, 'treelens review')
  vim.bo[buf].bufhidden = 'wipe'
  vim.bo[buf].modifiable = false
  local width = math.max(32, math.min(56, math.floor(vim.o.columns / 4)))
  local win = vim.api.nvim_open_win(buf, true, { split = 'left', win = -1, width = width })
  for name, value in pairs(WINDOW_OPTIONS) do
    vim.api.nvim_set_option_value(name, value, { win = win, scope = 'local' })
  end
  vim.wo[win][0].statusline = ' treelens review%=g? for help '
  vim.bo[buf].filetype = 'treelens'
  return { buf = buf, win = win, rows = {}, lines = {}, opened = {} }
end

---@param panel treelens.Panel
---@param row treelens.Row
---@return boolean
local function is_current(panel, row)
  return row.file ~= nil and row.file == panel.current
end

---@param panel treelens.Panel
---@param row treelens.Row
---@return boolean
local function is_open(panel, row)
  local chosen = panel.opened[row.key]
  if chosen ~= nil then
    return chosen
  end
  return row.is_open or is_current(panel, row)
end

---@param panel treelens.Panel
---@return treelens.Row?
function M.row(panel)
  local line = vim.api.nvim_win_get_cursor(panel.win)[1] --[[@as integer]]
  return panel.lines[line]
end

---Puts the list's cursor on the first row that `is_wanted`.
---@param panel treelens.Panel
---@param is_wanted fun(row: treelens.Row): boolean?
function M.point_at(panel, is_wanted)
  for line, row in ipairs(panel.lines) do
    if is_wanted(row) then
      return vim.api.nvim_win_set_cursor(panel.win, { line, 0 })
    end
  end
end

---@param panel treelens.Panel
function M.draw(panel)
  local before = M.row(panel)
  local texts, chunks_by_line = {}, {}
  panel.lines = {}
  ---@param rows treelens.Row[]
  ---@param depth integer
  local function add(rows, depth)
    for _, row in ipairs(rows) do
      local arrow = not row.children and '  ' or is_open(panel, row) and '▾ ' or '▸ '
      local indent = #row.chunks == 0 and '' or (' '):rep(depth) .. arrow
      local chunks = vim.list_extend({ { indent, 'TreelensFaint' } }, row.chunks)
      local text = ''
      for _, chunk in ipairs(chunks) do
        text = text .. chunk[1]
      end
      table.insert(texts, (text:gsub('\n', ' ')))
      table.insert(chunks_by_line, chunks)
      table.insert(panel.lines, row)
      if row.children and is_open(panel, row) then
        add(row.children, depth + 1)
      end
    end
  end
  add(panel.rows, 0)

  vim.bo[panel.buf].modifiable = true
  vim.api.nvim_buf_set_lines(panel.buf, 0, -1, true, texts)
  vim.bo[panel.buf].modifiable = false
  vim.api.nvim_buf_clear_namespace(panel.buf, namespace, 0, -1)
  for line, row in ipairs(panel.lines) do
    local column = 0
    for index, chunk in ipairs(chunks_by_line[line]) do
      local group = index == 3 and is_current(panel, row) and 'TreelensCurrent' or chunk[2]
      local mark = { end_col = column + #chunk[1], hl_group = group }
      vim.api.nvim_buf_set_extmark(panel.buf, namespace, line - 1, column, mark)
      column = column + #chunk[1]
    end
    if row.note then
      vim.api.nvim_buf_set_extmark(panel.buf, namespace, line - 1, 0, {
        virt_text = { { ' ' .. row.note[1] .. ' ', row.note[2] } },
        virt_text_pos = 'right_align',
        hl_mode = 'combine',
      })
    end
  end
  if before and before.key ~= (M.row(panel) or {}).key then
    M.point_at(panel, function(row)
      return row.key == before.key
    end)
  end
end

---Opens or closes the row under the cursor.
---@param panel treelens.Panel
function M.toggle(panel)
  local row = M.row(panel)
  if row and row.children then
    panel.opened[row.key] = not is_open(panel, row)
    M.draw(panel)
  end
end

---A row's whole text, which the window may be too narrow for.
---@param row treelens.Row
---@return string
function M.text(row)
  local text = ''
  for _, chunk in ipairs(row.chunks) do
    text = text .. chunk[1]
  end
  return text
end

return M
