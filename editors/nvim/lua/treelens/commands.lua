-- The :Treelens command and its completion.

local actions = require('treelens.actions')
local bases = require('treelens.bases')
local buffer = require('treelens.buffer')
local lenses = require('treelens.lenses')
local lists = require('treelens.lists')
local marks = require('treelens.marks')
local navigate = require('treelens.navigate')
local review = require('treelens.review')
local server = require('treelens.server')
local split = require('treelens.split')
local undo = require('treelens.undo')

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

---@param client vim.lsp.Client
---@param base? string Without it, the user picks one.
local function set_base(client, base)
  if not base then
    local prompt = ('Base (now %s)'):format(bases.current(client))
    vim.ui.select(bases.suggested(client).bases, { prompt = prompt }, function(choice)
      if choice then
        set_base(client, choice)
      end
    end)
    return
  end
  bases.set(client, base, function()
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

---All that follows the subcommand, which may have blanks in it.
---@param invocation treelens.Invocation
---@return string?
local function argument(invocation)
  return invocation.args:match('^%S+%s+(%S.-)%s*$')
end

---@alias treelens.Subcommand fun(client: vim.lsp.Client, invocation: treelens.Invocation)

---@param verb treelens.Verb
---@return treelens.Subcommand
local function action(verb)
  return function(client, invocation)
    actions.here(client, verb, chosen_range(invocation), argument(invocation))
  end
end

---In a review it goes across files, and elsewhere it stays in the buffer.
---@param direction 1|-1
---@return treelens.Subcommand
local function motion(direction)
  return function(client)
    local step = review.is_here() and review.step or navigate.step
    step(client, direction)
  end
end

---@type table<string, treelens.Subcommand>
local SUBCOMMANDS = {
  base = function(client, invocation)
    set_base(client, argument(invocation))
  end,
  changes = lists.changes,
  clones = function(client, invocation)
    lists.clones(client, invocation.fargs[2] == '%' and vim.api.nvim_get_current_buf() or nil)
  end,
  done = review.done,
  lens = lenses.follow,
  next = motion(1),
  other = navigate.other_end,
  preview = preview,
  previous = motion(-1),
  restore = actions.restore,
  revert = action('revert'),
  review = function(client, invocation)
    local name = argument(invocation)
    review.open(client, name and bases.reviewing(client, name))
  end,
  seen = function(client, invocation)
    local here = marks.here()
    marks.set(client, argument(invocation) == 'file' and { uri = here.uri } or here)
  end,
  similar = function(_, invocation)
    lists.similar(chosen_range(invocation))
  end,
  split = split.toggle,
  stage = action('stage'),
  undo = undo.take_back,
  unstage = action('unstage'),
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
      buffer.prepare(client)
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
    words = bases.suggested(server.find(vim.api.nvim_get_current_buf())).bases
  elseif subcommand == 'review' then
    for _, found in ipairs(bases.suggested(server.current()).reviews) do
      table.insert(words, found.name)
    end
  elseif subcommand == 'revert' or subcommand == 'stage' or subcommand == 'unstage' then
    words = { 'choose', 'file' }
  elseif subcommand == 'seen' then
    words = { 'file' }
  elseif subcommand == 'clones' then
    words = { '%' }
  end
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

return M
