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
  local ticks = {} ---@type table<integer, table<integer, boolean>> By buffer and line.
  ---@param target? treelens.Target
  ---@param is_seen boolean
  local function add(target, is_seen)
    local buf = target and loaded[server.buffer_name(target)]
    if buf and target then
      local lines, line = ticks[buf] or {}, target.range.start.line
      ticks[buf], lines[line] = lines, lines[line] ~= false and is_seen
    end
  end
  for _, repository in ipairs(repositories) do
    for _, file in ipairs(repository.files) do
      for _, item in ipairs(file.items) do
        add(item.target, item.seen)
      end
    end
    for _, group in ipairs(repository.groups) do
      add(group.folded and group.target or nil, group.seen)
    end
  end
  for buf, lines in pairs(ticks) do
    for line, is_seen in pairs(lines) do
      if is_seen then
        local tick = { virt_text = { { '✓', 'TreelensSeen' } }, strict = false, priority = 80 }
        vim.api.nvim_buf_set_extmark(buf, namespace, line, 0, tick)
      end
    end
  end
end

return M
