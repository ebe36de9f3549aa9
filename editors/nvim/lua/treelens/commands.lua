-- The :Treelens command and its completion.

local lenses = require('treelens.lenses')
local lists = require('treelens.lists')
local navigate = require('treelens.navigate')
local server = require('treelens.server')
local split = require('treelens.split')

local M = {}

---@alias treelens.Invocation vim.api.keyset.create_user_command.command_args

---@return boolean
local function is_enabled()
  return vim.tbl_get(server.config(), 'settings', 'treelens', 'enabled') ~= false
end

local function toggle()
  local enabled = not is_enabled()
  local change = { treelens = { enabled = enabled } }
  vim.lsp.config('treelens', { settings = change })
  for _, client in ipairs(server.all()) do
    client.settings = vim.tbl_deep_extend('force', client.settings, change)
    client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  end
  server.say(enabled and 'on' or 'off')
end

---@param client? vim.lsp.Client
---@return string[]
local function bases(client)
  local result = client and server.ask_now(client, 'treelens/bases', vim.api.nvim_get_current_buf())
  return result and result.bases or {}
end

---@param client vim.lsp.Client
---@param base? string Without it, the user picks one.
local function set_base(client, base)
  if not base then
    local prompt = ('Base (now %s)'):format(vim.b.treelens_base or 'unknown')
    vim.ui.select(bases(client), { prompt = prompt }, function(choice)
      if choice then
        set_base(client, choice)
      end
    end)
    return
  end
  local params = { command = 'treelens.setBase', arguments = { base } }
  server.ask(client, 'workspace/executeCommand', params, function()
    server.say('comparing with ' .. base)
  end)
end

---@param client vim.lsp.Client
local function preview(client)
  local buf = vim.api.nvim_get_current_buf()
  local params = { textDocument = { uri = server.uri(buf) }, position = navigate.cursor() }
  ---@param hover? lsp.Hover
  server.ask(client, 'textDocument/hover', params, function(hover)
    if not hover then
      server.say('no old text here')
    elseif buf == vim.api.nvim_get_current_buf() then
      local lines = vim.lsp.util.convert_input_to_markdown_lines(hover.contents)
      -- Some builds of Neovim lack the parser, and would fail on 'markdown'.
      local syntax = vim.treesitter.language.add('markdown') and 'markdown' or 'lsp_markdown'
      vim.lsp.util.open_floating_preview(lines, syntax, { focus_id = 'treelens' })
    end
  end)
end

local function revert()
  local only = { 'refactor.rewrite.treelens.revert' } ---@type any[] The type lacks sub-kinds.
  vim.lsp.buf.code_action({ apply = true, context = { only = only, diagnostics = {} } })
end

---@param invocation treelens.Invocation
---@return lsp.Range
local function chosen_range(invocation)
  if invocation.range == 0 then
    return { start = navigate.cursor(), ['end'] = navigate.cursor() }
  end
  return {
    start = { line = invocation.line1 - 1, character = 0 },
    ['end'] = { line = invocation.line2 - 1, character = #vim.fn.getline(invocation.line2) },
  }
end

---@type table<string, fun(client: vim.lsp.Client, invocation: treelens.Invocation)>
local SUBCOMMANDS = {
  base = function(client, invocation)
    set_base(client, invocation.args:match('^%S+%s+(.-)%s*$'))
  end,
  changes = lists.changes,
  clones = function(client, invocation)
    lists.clones(client, invocation.fargs[2] == '%' and vim.api.nvim_get_current_buf() or nil)
  end,
  lens = lenses.follow,
  next = function(client)
    navigate.step(client, 1)
  end,
  other = navigate.other_end,
  preview = preview,
  previous = function(client)
    navigate.step(client, -1)
  end,
  revert = revert,
  similar = function(_, invocation)
    lists.similar(chosen_range(invocation))
  end,
  split = split.toggle,
}

---@return string[]
local function names()
  local result = vim.list_extend(vim.tbl_keys(SUBCOMMANDS), { 'toggle' })
  table.sort(result)
  return result
end

---@param invocation treelens.Invocation
function M.run(invocation)
  local name = invocation.fargs[1] or 'changes'
  if name == 'toggle' then
    toggle()
  elseif not SUBCOMMANDS[name] then
    local known = table.concat(names(), ', ')
    server.say(('no subcommand `%s`. Use one of: %s'):format(name, known), vim.log.levels.ERROR)
  elseif not is_enabled() then
    server.say('off. Turn it on with :Treelens toggle', vim.log.levels.WARN)
  else
    local client = server.current()
    if client then
      SUBCOMMANDS[name](client, invocation)
    end
  end
end

---@param lead string The word being completed.
---@param line string The command line up to the cursor.
---@return string[]
function M.complete(lead, line)
  local subcommand = line:match('Tre%a*%s+(%S+)%s+%S*$')
  local words = {}
  if line:match('Tre%a*%s+%S*$') then
    words = names()
  elseif subcommand == 'base' then
    words = bases(server.find(vim.api.nvim_get_current_buf()))
  elseif subcommand == 'clones' then
    words = { '%' }
  end
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

return M
