-- Makes the server's text edits in a buffer, byte for byte.

local M = {}

-- Neovim turns each CR of an edit into a line break, so this stands in for one meanwhile.
local STAND_IN = '\1treelens-cr\1'

---Whether a file whose lines end with CR was read as one line. The server counts them all.
---@param buf integer
---@return boolean
function M.has_hidden_lines(buf)
  local lines = vim.api.nvim_buf_get_lines(buf, 0, 2, false)
  return #lines == 1 and not vim.bo[buf].endofline and table.concat(lines):find('\r') ~= nil
end

M.HIDDEN_LINES = 'the lines of this file end with CR; open it with :edit ++ff=mac'

---The text with a stand-in for each CR that is no part of a line break in this buffer.
---@param text string
---@param buf integer
---@return string
local function with_stand_ins(text, buf)
  local format = vim.bo[buf].fileformat
  if format == 'mac' then
    return text
  end
  return ((format == 'dos' and text:gsub('\r\n', '\n') or text):gsub('\r', STAND_IN))
end

---@param buf integer
local function replace_stand_ins(buf)
  for row, line in ipairs(vim.api.nvim_buf_get_lines(buf, 0, -1, true)) do
    if line:find(STAND_IN, 1, true) then
      local mended = line:gsub(vim.pesc(STAND_IN), '\r')
      vim.api.nvim_buf_set_lines(buf, row - 1, row, true, { mended })
    end
  end
end

---@param edits lsp.TextEdit[]
---@param buf integer
---@param encoding 'utf-8'|'utf-16'|'utf-32'
function M.apply(edits, buf, encoding)
  local line_count = vim.api.nvim_buf_line_count(buf)
  local is_empty = vim.deep_equal(vim.api.nvim_buf_get_lines(buf, 0, 2, false), { '' })
  for _, edit in ipairs(edits) do
    edit.newText = with_stand_ins(edit.newText, buf)
    -- A buffer does not hold its last line break, so one at the end would add an empty line.
    if is_empty or edit.range.start.line >= line_count then
      edit.newText = edit.newText:gsub('[\r\n]$', '')
    end
  end
  vim.lsp.util.apply_text_edits(edits, buf, encoding)
  replace_stand_ins(buf)
end

return M
