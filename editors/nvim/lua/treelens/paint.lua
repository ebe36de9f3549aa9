-- Draws changes as extmarks. The sign column is left to gitsigns and its kin.

local highlights = require('treelens.highlights')
local server = require('treelens.server')

local M = {}

local namespace = vim.api.nvim_create_namespace('treelens.spans')

-- Under syntax and diagnostics, which set the foreground, and under other plugins' backgrounds.
local PRIORITY = 90

---@param buf integer
function M.clear(buf)
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
end

---Replaces the buffer's paint.
---@param buf integer
---@param spans treelens.Span[]
function M.spans(buf, spans)
  M.clear(buf)
  for _, span in ipairs(spans) do
    if span.kind ~= 'format' then
      local start, stop = span.range.start, span.range['end']
      vim.api.nvim_buf_set_extmark(buf, namespace, start.line, start.character, {
        end_row = stop.line,
        end_col = stop.character,
        hl_group = highlights.group(span.kind),
        priority = PRIORITY,
        strict = false,
      })
    end
  end
end

---Where the change took code away from this file, if it did.
---@param change treelens.Change
---@param uri string
---@return lsp.Position?
function M.gap(change, uri)
  local removes = change.kind == 'delete' or change.kind == 'move' or change.kind == 'glue'
  if removes and change.anchor and server.same_file(change.anchor.uri, uri) then
    return change.anchor.range.start
  end
end

---A badge, and what was deleted. Where a declaration went is said by its lens.
---@param changes treelens.Change[]
---@return [string, string|string[]][]
local function note(changes)
  local deleted = vim.tbl_filter(function(change)
    return change.kind == 'delete'
  end, changes) ---@type treelens.Change[]
  local first = deleted[1]
  if not first then
    return { { ' → ', { 'TreelensNote', 'TreelensMove' } } }
  end
  local more = #deleted > 1 and (' (and %d more)'):format(#deleted - 1) or ''
  return {
    { ' - ', { 'TreelensNote', 'TreelensDelete' } },
    { ' ' .. first.message .. more, 'TreelensNote' },
  }
end

---The last lines of a block leave their gap at the end of the line above, yet started further left.
---@param change treelens.Change
---@param gap lsp.Position
---@param line string
---@return boolean
local function is_within_line(change, gap, line)
  if change.kind ~= 'delete' or not change.old or not line:sub(1, gap.character):find('%S') then
    return false
  end
  return gap.character < #line or change.old.range.start.character >= gap.character
end

---Marks where code was. A deletion inside a line only underlines the next character, so that
---backspacing does not set off a note.
---@param buf integer
---@param changes treelens.Change[]
function M.gaps(buf, changes)
  local uri = server.uri(buf)
  local last_row = vim.api.nvim_buf_line_count(buf) - 1
  local noted = {} ---@type table<integer, treelens.Change[]>
  for _, change in ipairs(changes) do
    local gap = M.gap(change, uri)
    if gap then
      local row = math.min(gap.line, last_row)
      local line = vim.api.nvim_buf_get_lines(buf, row, row + 1, true)[1] or ''
      if row == gap.line and is_within_line(change, gap, line) then
        local column = math.min(gap.character, #line - 1)
        vim.api.nvim_buf_set_extmark(buf, namespace, row, column, {
          end_col = column + 1,
          hl_group = 'TreelensAnchor',
          priority = PRIORITY,
        })
      else
        noted[row] = vim.list_extend(noted[row] or {}, { change })
      end
    end
  end
  for row, here in pairs(noted) do
    vim.api.nvim_buf_set_extmark(buf, namespace, row, 0, {
      virt_text = note(here),
      hl_mode = 'combine',
      priority = PRIORITY,
    })
  end
end

return M
