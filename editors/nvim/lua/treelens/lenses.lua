-- Draws and follows the server's code lenses.
-- vim.lsp.codelens is not used: it would turn on the lenses of the buffer's other servers too.

local server = require('treelens.server')

local M = {}

local namespace = vim.api.nvim_create_namespace('treelens.lenses')

---@param buf integer
function M.clear(buf)
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
end

---@param lenses? lsp.CodeLens[]
---@return table<integer, lsp.Command[]>
local function by_row(lenses)
  local rows = {}
  for _, lens in ipairs(lenses or {}) do
    local row = lens.range.start.line
    rows[row] = vim.list_extend(rows[row] or {}, { lens.command })
  end
  return rows
end

---@param command lsp.Command
---@return string
local function title(command)
  return command.title
end

---@param buf integer
---@param lenses? lsp.CodeLens[]
local function draw(buf, lenses)
  M.clear(buf)
  for row, commands in pairs(by_row(lenses)) do
    local text = ' ' .. table.concat(vim.tbl_map(title, commands), ' · ')
    vim.api.nvim_buf_set_extmark(buf, namespace, row, 0, {
      virt_text = { { text, 'TreelensLens' } },
      hl_mode = 'combine',
      strict = false,
    })
  end
end

local refresh_file = server.redrawer('textDocument/codeLens', draw)
local refresh_tip = server.redrawer('treelens/lenses', draw)

---@param client vim.lsp.Client
---@param buf integer
function M.refresh(client, buf)
  local refresh = server.is_version(buf) and refresh_tip or refresh_file
  refresh(client, buf)
end

---@param client_id integer
function M.refresh_all(client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  if client then
    for buf in pairs(client.attached_buffers) do
      M.refresh(client, buf)
    end
  end
end

---Follows a lens of the cursor's line.
---@param client vim.lsp.Client
function M.follow(client)
  local buf = vim.api.nvim_get_current_buf()
  local method = server.is_version(buf) and 'treelens/lenses' or 'textDocument/codeLens'
  local lenses = not server.is_base(buf) and server.ask_now(client, method, buf)
  local commands = by_row(lenses or nil)[vim.fn.line('.') - 1]
  ---@param command? lsp.Command
  local function run(command)
    if command then
      client:exec_cmd(command, { bufnr = buf })
    end
  end
  if not commands then
    server.say('no lens on this line')
  elseif #commands == 1 then
    run(commands[1])
  else
    vim.ui.select(commands, { prompt = 'Follow', format_item = title }, run)
  end
end

return M
