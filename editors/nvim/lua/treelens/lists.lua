-- Puts changes, clones and similar code in the quickfix list.

local server = require('treelens.server')

local M = {}

---@param target treelens.Target
---@param text string
---@param type? string
---@return vim.quickfix.entry
local function entry(target, text, type)
  local is_version = target.side == 'old' or target.readOnly
  return {
    filename = server.buffer_name(target),
    module = is_version and vim.fn.fnamemodify(vim.uri_to_fname(target.uri), ':~:.') or nil,
    lnum = target.range.start.line + 1,
    col = target.range.start.character + 1,
    text = text,
    type = type,
  }
end

---@param title string
---@param entries vim.quickfix.entry[]
local function show(title, entries)
  if #entries == 0 then
    return server.say('no ' .. title)
  end
  vim.fn.setqflist({}, ' ', { title = 'treelens: ' .. title, items = entries })
  vim.cmd('botright copen')
end

---@param similarity number
---@return string
local function percent(similarity)
  return ('%d%%'):format(math.floor(similarity * 100))
end

---Risks and findings first, then the refactorings, what happened to files, and the other changes.
---@param repository treelens.Repository
---@return vim.quickfix.entry[]
local function review(repository)
  local entries, named = {}, {}
  ---@param target treelens.Target
  ---@param message string
  local function key(target, message)
    return ('%s:%d:%s'):format(target.uri, target.range.start.line, message)
  end
  local warnings = vim.list_extend(vim.list_slice(repository.risks), repository.findings)
  for _, finding in ipairs(warnings) do
    table.insert(entries, entry(finding.target, finding.message, 'W'))
  end
  for _, refactoring in ipairs(repository.refactorings) do
    local place = refactoring.new or refactoring.old
    if place then
      named[key(place, refactoring.message)] = true
      table.insert(entries, entry(place, refactoring.message))
    end
  end
  for _, file in ipairs(repository.files) do
    if file.message then
      table.insert(entries, entry(file.target, file.message))
    end
  end
  for _, change in ipairs(repository.changes) do
    local place = change.kind ~= 'glue' and change.new or change.anchor or change.old
    if place and not named[key(place, change.message)] then
      table.insert(entries, entry(place, change.message))
    end
  end
  return entries
end

---@param client vim.lsp.Client
function M.changes(client)
  ---@param result { repositories: treelens.Repository[] }
  server.ask(client, 'treelens/changes', vim.empty_dict(), function(result)
    local entries = {}
    for _, repository in ipairs(result.repositories) do
      if repository.error then
        server.say(repository.error, vim.log.levels.ERROR)
      end
      vim.list_extend(entries, review(repository))
    end
    show('changes', entries)
  end)
end

---@param client vim.lsp.Client
---@param buf? integer Only the classes with a member in this buffer.
function M.clones(client, buf)
  local params = buf and server.document(buf) or vim.empty_dict()
  ---@param result? { classes: treelens.CloneClass[] }
  server.ask(client, 'treelens/clones', params, function(result)
    local entries = {}
    for number, class in ipairs(result and result.classes or {}) do
      local likeness = class.kind == 'edited' and percent(class.similarity) .. ' alike'
        or class.kind
      for index, member in ipairs(class.members) do
        local lines = member.range['end'].line - member.range.start.line + 1
        local text = 'class %d, clone %d of %d: %d lines, %s'
        table.insert(
          entries,
          entry(member, text:format(number, index, #class.members, lines, likeness))
        )
      end
    end
    show('clones', entries)
  end)
end

---@param range lsp.Range In the current buffer. An empty one means the declaration around it.
function M.similar(range)
  local buf = vim.api.nvim_get_current_buf()
  if server.is_version(buf) then
    return server.say('this text is read-only; run it in the file itself')
  end
  local client = server.current()
  if not client then
    return
  end
  local params = { textDocument = { uri = server.uri(buf) }, range = range }
  ---@param result? { matches: treelens.Match[] }
  server.ask(client, 'treelens/similar', params, function(result)
    local entries = {}
    for _, match in ipairs(result and result.matches or {}) do
      table.insert(entries, entry(match.target, percent(match.similarity) .. ' alike'))
    end
    show('similar code', entries)
  end)
end

return M
