-- Keeps each attached buffer drawn, and keeps the server out of the way of the language's own.

local git = require('treelens.git')
local highlights = require('treelens.highlights')
local lenses = require('treelens.lenses')
local paint = require('treelens.paint')
local review = require('treelens.review')
local server = require('treelens.server')
local split = require('treelens.split')
local versions = require('treelens.versions')

local M = {}

---@type table<integer, true?>
local prepared = {}

---@param answer? treelens.Spans
local repaint = server.redrawer('treelens/spans', function(buf, answer)
  local spans = server.fitting(buf, answer)
  paint.spans(buf, spans and spans.new or {})
  paint.gaps(buf, spans and spans.changes or {})
  vim.b[buf].treelens_base = answer and answer.base
  vim.b[buf].treelens_changes = spans and #spans.changes
end)

---The paint already shows the changes, so only warnings get the user's signs and underlines.
---@param client vim.lsp.Client
local function quieten_diagnostics(client)
  local options = {}
  for _, name in ipairs({ 'signs', 'underline', 'virtual_text', 'virtual_lines' }) do
    options[name] = function(namespace, buf)
      local usual = assert(vim.diagnostic.config())[name]
      if type(usual) == 'function' then
        usual = usual(namespace, buf)
      end
      local findings = { severity = { min = vim.diagnostic.severity.WARN } }
      return usual and vim.tbl_extend('force', type(usual) == 'table' and usual or {}, findings)
        or false
    end
  end
  vim.diagnostic.config(options, vim.lsp.diagnostic.get_namespace(client.id))
end

---Neovim maps K for any server that has hover. With no other such server, K is given back.
---@param buf integer
local function release_hover_key(buf)
  if #vim.lsp.get_clients({ bufnr = buf, method = 'textDocument/hover' }) > 1 then
    return
  end
  for _, map in ipairs(vim.api.nvim_buf_get_keymap(buf, 'n')) do
    if map.lhs == 'K' and map.desc == 'vim.lsp.buf.hover()' then
      vim.keymap.del('n', 'K', { buffer = buf })
    end
  end
end

---@param client vim.lsp.Client
---@param buf integer
local function refresh(client, buf)
  repaint(client, buf)
  lenses.refresh(client, buf)
  split.refresh(client, buf)
end

---@param client vim.lsp.Client
function M.prepare(client)
  if not prepared[client.id] then
    prepared[client.id] = true
    highlights.setup()
    quieten_diagnostics(client)
    git.watch(client)
    -- Else a user of vim.lsp.codelens would see each lens twice.
    assert(client.server_capabilities).codeLensProvider = nil
  end
end

---@param client vim.lsp.Client
---@param buf integer
function M.attach(client, buf)
  M.prepare(client)
  release_hover_key(buf)
  refresh(client, buf)
end

---@param buf integer
function M.detach(buf)
  if vim.api.nvim_buf_is_valid(buf) then
    paint.clear(buf)
    lenses.clear(buf)
    vim.b[buf].treelens_base = nil
    vim.b[buf].treelens_changes = nil
  end
end

---@param client_id integer
---@param uris string[] The files whose spans or base may have changed.
function M.on_update(client_id, uris)
  local client = vim.lsp.get_client_by_id(client_id)
  if not client then
    return
  end
  versions.refresh_all(client)
  review.refresh(client)
  for buf in pairs(client.attached_buffers) do
    local own = server.uri(buf)
    for _, uri in ipairs(uris) do
      if server.same_file(uri, own) then
        refresh(client, buf)
      end
    end
  end
end

return M
