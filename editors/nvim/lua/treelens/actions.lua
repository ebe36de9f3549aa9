-- Reverts, stages and unstages at the cursor, in a selection or for a row, and restores files.

local edits = require('treelens.edits')
local server = require('treelens.server')

local M = {}

---@alias treelens.Verb 'revert'|'stage'|'unstage'

---@param client vim.lsp.Client
---@param command { command: string, arguments?: any[] }
local function execute(client, command)
  local params = { command = command.command, arguments = command.arguments }
  ---@param result? { message: string }
  server.send(client, 'workspace/executeCommand', params, 0, function(failure, result)
    if failure then
      local is_beside_change = type(failure.data) == 'table' and failure.data.noChange
      server.say(failure.message, not is_beside_change and vim.log.levels.ERROR or nil)
    elseif result then
      server.echo(result.message)
    end
  end)
end

---Brings back the files that a revert deleted.
---@param client vim.lsp.Client
function M.restore(client)
  execute(client, { command = 'treelens.restore' })
end

---@param client vim.lsp.Client
---@param verb treelens.Verb
---@param subject table A file, or some changes, a group or a refactoring of a repository.
function M.on(client, verb, subject)
  execute(client, { command = 'treelens.' .. verb, arguments = { subject } })
end

---Takes the change at the cursor or those in a selection, or offers each grain up to the file.
---@param client vim.lsp.Client
---@param verb treelens.Verb
---@param range lsp.Range
---@param grain? string `file`, or `choose`.
function M.here(client, verb, range, grain)
  local buf = vim.api.nvim_get_current_buf()
  if grain and grain ~= 'file' and grain ~= 'choose' then
    return server.say(('`%s` takes `file` or `choose`'):format(verb), vim.log.levels.ERROR)
  elseif grain == 'file' then
    return M.on(client, verb, { uri = server.uri(buf), file = true })
  elseif server.is_version(buf) then
    return server.say('this text is read-only; run it in the file itself')
  elseif edits.has_hidden_lines(buf) then
    return server.say(edits.HIDDEN_LINES, vim.log.levels.ERROR)
  elseif not grain then
    return M.on(client, verb, { uri = server.uri(buf), range = range })
  end
  local context = { only = { 'refactor.rewrite.treelens.' .. verb }, diagnostics = {} }
  local params = { textDocument = { uri = server.uri(buf) }, range = range, context = context }
  ---@param action? { command: lsp.Command }
  local function run(action)
    if action then
      execute(client, action.command)
    end
  end
  ---@param offered? { title: string, command: lsp.Command }[]
  server.ask(client, 'textDocument/codeAction', params, function(offered)
    if not offered or #offered == 0 then
      server.say(('nothing to %s here'):format(verb))
    else
      local function title(action)
        return action.title
      end
      vim.ui.select(offered, { prompt = 'treelens', format_item = title }, run)
    end
  end)
end

return M
