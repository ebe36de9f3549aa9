-- Sets what is compared: a base for the working tree, or a branch, commit or range to review.

local server = require('treelens.server')

local M = {}

---@type table<integer, string?> By client.
local chosen = {}

---@param client? vim.lsp.Client
---@return { bases: string[], reviews: treelens.Reviewable[] }
function M.suggested(client)
  local result = client and server.request_now(client, 'treelens/bases', vim.empty_dict())
  return { bases = result and result.bases or {}, reviews = result and result.reviews or {} }
end

---@param client vim.lsp.Client
---@param base string
---@param on_set fun()
function M.set(client, base, on_set)
  local params = { command = 'treelens.setBase', arguments = { base } }
  server.ask(client, 'workspace/executeCommand', params, function()
    chosen[client.id] = base
    on_set()
  end)
end

---@param client vim.lsp.Client
---@return string
function M.current(client)
  return chosen[client.id] or vim.tbl_get(client.settings, 'treelens', 'base') or 'HEAD'
end

---The base that reviews a name: a branch from where it left the trunk, or else one commit.
---@param client vim.lsp.Client
---@param name string
---@return string
function M.reviewing(client, name)
  if name:find('..', 1, true) or name:find('%^[!@-]%d*$') then
    return name
  end
  for _, review in ipairs(M.suggested(client).reviews) do
    if review.name == name then
      return review.base
    end
  end
  return name .. '^!'
end

---Lets the user pick a branch or a commit.
---@param client vim.lsp.Client
---@param on_choice fun(base: string)
function M.pick_review(client, on_choice)
  local uncommitted = { name = 'HEAD', base = 'HEAD', subject = 'what is not committed' }
  vim.ui.select(vim.list_extend({ uncommitted }, M.suggested(client).reviews), {
    prompt = 'Review',
    format_item = function(review)
      return ('%s  %s'):format(review.name, review.subject or review.base)
    end,
  }, function(review)
    if review then
      on_choice(review.base)
    end
  end)
end

return M
