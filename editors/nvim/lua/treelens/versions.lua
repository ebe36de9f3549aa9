-- The read-only buffers that hold files as git has them: treelens://PATH in the base, and
-- treelens-tip://PATH at the end of a range.

local lenses = require('treelens.lenses')
local paint = require('treelens.paint')
local server = require('treelens.server')
local split = require('treelens.split')

local M = {}

local KEYS = { [']c'] = 'next', ['[c'] = 'previous', ['<CR>'] = 'done' }

---@param buf integer
---@param version { base: string, text: string }
local function fill(buf, version)
  -- As the server counts for Neovim, a lone CR ends a line only in a text without an LF.
  local line_break = version.text:find('\n', 1, true) and '\r?\n' or '\r'
  local lines = vim.split((version.text:gsub(line_break, '\n'):gsub('\n$', '')), '\n')
  vim.b[buf].treelens_base = version.base
  if not vim.deep_equal(lines, vim.api.nvim_buf_get_lines(buf, 0, -1, true)) then
    vim.bo[buf].modifiable = true
    vim.api.nvim_buf_set_lines(buf, 0, -1, true, lines)
  end
  vim.bo[buf].modifiable = false
end

---@param buf integer
---@param spans? treelens.Spans
local function draw(buf, spans)
  if server.is_base(buf) then
    paint.spans(buf, spans and spans.old or {})
  else
    paint.spans(buf, spans and spans.new or {})
    paint.gaps(buf, spans and spans.changes or {})
  end
end

---Reads such a buffer, as BufReadCmd.
---@param buf integer
function M.load(buf)
  local options = vim.bo[buf]
  options.buftype = 'nofile'
  options.buflisted = false
  options.swapfile = false
  options.bufhidden = 'unload'
  options.modifiable = false
  local client = server.find(buf)
  local method = server.is_base(buf) and 'treelens/baseText' or 'treelens/newText'
  local version = client and server.ask_now(client, method, buf)
  if not client or not version then
    return
  end
  fill(buf, version)
  options.filetype = vim.filetype.match({ filename = vim.uri_to_fname(server.uri(buf)) }) or ''
  draw(buf, server.ask_now(client, 'treelens/spans', buf))
  if not server.is_base(buf) then
    lenses.refresh(client, buf)
  end
  for key, name in pairs(KEYS) do
    vim.keymap.set('n', key, ('<Plug>(treelens-%s)'):format(name), { buffer = buf })
  end
end

local refresh_paint = server.redrawer('treelens/spans', draw)

---@param buf integer
---@param version? { base: string, text: string }
---@param client vim.lsp.Client
local function take_text(buf, version, client)
  if version then
    fill(buf, version)
  end
  refresh_paint(client, buf)
  if not server.is_base(buf) then
    lenses.refresh(client, buf)
    split.refresh(client, buf)
  end
end

local refresh_base = server.redrawer('treelens/baseText', take_text)
local refresh_tip = server.redrawer('treelens/newText', take_text)

---Brings those of a server that are loaded up to date.
---@param client vim.lsp.Client
function M.refresh_all(client)
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if
      vim.api.nvim_buf_is_loaded(buf)
      and server.is_version(buf)
      and server.find(buf) == client
    then
      local refresh = server.is_base(buf) and refresh_base or refresh_tip
      refresh(client, buf)
    end
  end
end

return M
