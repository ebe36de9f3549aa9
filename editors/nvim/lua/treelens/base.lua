-- The read-only buffers, named treelens://PATH, that hold files as they are in the base.

local paint = require('treelens.paint')
local server = require('treelens.server')

local M = {}

---@param buf integer
---@param base { base: string, text: string }
local function fill(buf, base)
  local lines = vim.split((base.text:gsub('\r\n?', '\n'):gsub('\n$', '')), '\n')
  vim.b[buf].treelens_base = base.base
  if not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(buf, 0, -1, true)) then
    vim.bo[buf].modifiable = true
    vim.api.nvim_buf_set_lines(buf, 0, -1, true, lines)
  end
  vim.bo[buf].modifiable = false
end

---Reads a base buffer, as BufReadCmd.
---@param buf integer
function M.load(buf)
  local options = vim.bo[buf]
  options.buftype = 'nofile'
  options.buflisted = false
  options.swapfile = false
  options.bufhidden = 'unload'
  options.modifiable = false
  local client = server.find(buf)
  local base = client and server.ask_now(client, 'treelens/baseText', buf)
  if not client or not base then
    return
  end
  fill(buf, base)
  options.filetype = vim.filetype.match({ filename = vim.uri_to_fname(server.uri(buf)) }) or ''
  local spans = server.ask_now(client, 'treelens/spans', buf) ---@type treelens.Spans?
  paint.spans(buf, spans and spans.old or {})
end

local refresh_paint = server.redrawer('treelens/spans', function(buf, spans)
  paint.spans(buf, spans and spans.old or {})
end)

local refresh_text = server.redrawer('treelens/baseText', function(buf, base, client)
  if base then
    fill(buf, base)
  end
  refresh_paint(client, buf)
end)

---Brings a server's loaded base buffers up to date.
---@param client vim.lsp.Client
function M.refresh_all(client)
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buf) and server.is_base(buf) and server.find(buf) == client then
      refresh_text(client, buf)
    end
  end
end

return M
