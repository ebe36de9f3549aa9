-- Marks changes as seen, and ticks the lines of those that are.

local server = require('treelens.server')

local M = {}

local namespace = vim.api.nvim_create_namespace('treelens.seen')

---Toggles marks, or sets them if `params.seen` is true.
---@param client vim.lsp.Client
---@param params table Those of treelens/seen.
function M.set(client, params)
  ---@param result { message: string }
  server.ask(client, 'treelens/seen', params, function(result)
    server.echo(result.message)
  end)
end

---The line under the cursor, as treelens/seen and treelens/step take it.
---@return table
function M.here()
  local buf = vim.api.nvim_get_current_buf()
  return {
    uri = server.uri(buf),
    textDocument = { uri = server.uri(buf) },
    position = { line = vim.fn.line('.') - 1, character = 0 },
    side = server.is_base(buf) and 'old' or 'new',
  }
end

---@param repositories treelens.Repository[]
function M.draw(repositories)
  local loaded = {} ---@type table<string, integer?>
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buf) then
      loaded[vim.api.nvim_buf_get_name(buf)] = buf
      vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
    end
  end
  for _, repository in ipairs(repositories) do
    for _, file in ipairs(repository.files) do
      local buf, lines = loaded[server.buffer_name(file.target)], {}
      for _, item in ipairs(buf and file.items or {}) do
        local line = item.target.range.start.line
        lines[line] = lines[line] ~= false and item.seen
      end
      for line, is_seen in pairs(lines) do
        if buf and is_seen then
          local tick = { virt_text = { { '✓', 'TreelensSeen' } }, strict = false, priority = 80 }
          vim.api.nvim_buf_set_extmark(buf, namespace, line, 0, tick)
        end
      end
    end
  end
end

return M
