-- Lays a review out as rows: risks, what is left to read, findings, and what is folded.

local M = {}

---@alias treelens.Chunk [string, string?] Text, and its highlight group.

---@class treelens.Row
---@field key string Stays the same when the list is drawn again.
---@field chunks treelens.Chunk[]
---@field note? treelens.Chunk At the right edge.
---@field children? treelens.Row[]
---@field is_open? boolean Until the user says otherwise.
---@field target? treelens.Target
---@field marks? { uri: string, ids: string[] } What "seen" applies to.
---@field subject? table What revert and stage apply to.
---@field file? string The URI of the file that it heads.

local STATUS = {
  added = { 'A', 'Added' },
  deleted = { 'D', 'Removed' },
  renamed = { 'R', 'Changed' },
  mode = { 'T', 'Changed' },
  modified = { 'M', 'Changed' },
}

local SIGNS = {
  insert = '+',
  delete = '-',
  update = '~',
  rename = '=',
  move = '>',
  copy = '*',
  glue = '<',
}

local FAINT = 'TreelensFaint'

---@param target treelens.Target
---@return string
local function place(target)
  return ('%s:%d'):format(
    vim.fs.basename(vim.uri_to_fname(target.uri)),
    target.range.start.line + 1
  )
end

---@param key string
---@param text string
---@param target treelens.Target
---@return treelens.Row
local function link(key, text, target)
  return { key = key, chunks = { { place(target) .. ' ', FAINT }, { text } }, target = target }
end

---@param repository treelens.Repository
---@param subject table
---@return table?
local function part_of(repository, subject)
  return vim.tbl_extend('force', { uri = repository.uri, stamp = repository.stamp }, subject)
end

---@param repository treelens.Repository
---@param file treelens.File
---@param item treelens.Item
---@return treelens.Row
local function item_row(repository, file, item)
  local change = item.change and repository.changes[item.change + 1]
  local sign = { '·', FAINT }
  if item.seen then
    sign = { '✓', 'TreelensSeen' }
  elseif change then
    sign = { SIGNS[change.kind], 'TreelensSign' .. change.kind:gsub('^.', string.upper) }
  end
  return {
    key = item.id,
    chunks = { sign, { ' ' .. item.message, item.seen and FAINT or nil } },
    target = item.target,
    marks = { uri = repository.uri, ids = { item.id } },
    -- What happened to a file stands for all of it only if the file has nothing else to read.
    subject = item.change and part_of(repository, { changes = { item.change } })
      or #file.items == 1 and { uri = item.target.uri, file = true }
      or nil,
  }
end

---@param repository treelens.Repository
---@param file treelens.File
---@return treelens.Row
local function file_row(repository, file)
  local children, ids, left = {}, {}, 0
  for _, item in ipairs(file.items) do
    table.insert(children, item_row(repository, file, item))
    table.insert(ids, item.id)
    left = left + (item.seen and 0 or 1)
  end
  local is_seen = left == 0 and #ids > 0
  local folder = vim.fs.dirname(file.path)
  local chunks = {
    file.conflicted and { '!', 'DiagnosticWarn' } or STATUS[file.status],
    { ' ' .. vim.fs.basename(file.path), is_seen and FAINT or nil },
    { folder == '.' and '' or ' ' .. folder, FAINT },
  }
  local fate = file.message or (file.status ~= 'modified' and file.status or nil)
  table.insert(
    chunks,
    { fate and ' · ' .. fate or '', file.conflicted and 'DiagnosticWarn' or FAINT }
  )
  return {
    key = file.target.uri,
    file = file.target.uri,
    chunks = chunks,
    note = is_seen and { '✓', 'TreelensSeen' }
      or left > 0 and { tostring(left), 'Number' }
      or nil,
    children = #children > 0 and children or nil,
    target = file.first,
    marks = { uri = repository.uri, ids = ids },
    subject = { uri = file.target.uri, file = true },
  }
end

---@param repository treelens.Repository
---@param index integer From 0.
---@param group treelens.Group
---@return treelens.Row
local function group_row(repository, index, group)
  local children = {} ---@type treelens.Row[]
  ---@param row treelens.Row
  local function add(row)
    row.key = group.id .. #children
    table.insert(children, row)
  end
  for _, detail in ipairs(group.details) do
    add({ key = '', chunks = { { detail, detail:find('^!') and 'DiagnosticWarn' or FAINT } } })
  end
  for _, target in ipairs(group.exceptions) do
    add(link('', 'passed over', target))
  end
  for _, found in ipairs(group.places) do
    add(link('', found.text, found.target))
  end
  return {
    key = group.id,
    chunks = {
      { group.title, group.seen and FAINT or nil },
      { group.extent == '' and '' or ' · ' .. group.extent, FAINT },
    },
    note = group.seen and { '✓', 'TreelensSeen' } or { tostring(#group.places), 'Number' },
    children = children,
    marks = { uri = repository.uri, ids = { group.id } },
    subject = part_of(repository, { group = index }),
  }
end

---@param repository treelens.Repository
---@return string
local function progress(repository)
  local left, total = repository.left, repository.total
  if total == 0 then
    return #repository.files == 0 and 'no changes' or 'nothing to read'
  end
  return left == 0 and ('all %d seen'):format(total) or ('%d of %d left'):format(left, total)
end

---@param sign string
---@param findings treelens.Finding[]
---@return treelens.Row[]
local function warning_rows(sign, findings)
  local rows = {} ---@type treelens.Row[]
  for index, finding in ipairs(findings) do
    local row = link(sign .. index, finding.message, finding.target)
    table.insert(row.chunks, 1, { sign .. ' ', 'DiagnosticWarn' })
    table.insert(rows, row)
  end
  return rows
end

---@param repository treelens.Repository
---@return treelens.Row[]
function M.rows(repository)
  local to_read, groups, refactorings, rest = {}, {}, {}, {}
  for _, file in ipairs(repository.files) do
    table.insert(#file.items > 0 and to_read or rest, file_row(repository, file))
  end
  for index, group in ipairs(repository.groups) do
    if group.folded then
      table.insert(groups, group_row(repository, index - 1, group))
    end
  end
  for index, found in ipairs(repository.refactorings) do
    table.insert(refactorings, {
      key = 'refactoring' .. index,
      chunks = { { found.message } },
      target = found.new or found.old,
      subject = part_of(repository, { refactoring = index - 1 }),
    })
  end

  local state = repository.error or progress(repository)
  local pending = repository.pending and ' · findings to come' or ''
  ---@type treelens.Row[]
  local rows = {
    { key = 'base', chunks = { { repository.base, 'Title' } } },
    { key = 'state', chunks = { { state, repository.error and 'ErrorMsg' }, { pending, FAINT } } },
  }
  ---@param title string
  ---@param children treelens.Row[]
  ---@param is_open boolean
  local function section(title, children, is_open)
    if #children > 0 then
      local chunks = { { title, 'TreelensHeading' }, { ' ' .. #children, FAINT } }
      table.insert(rows, { key = 'before ' .. title, chunks = {} })
      table.insert(rows, { key = title, chunks = chunks, children = children, is_open = is_open })
    end
  end
  section('Risks', warning_rows('!', repository.risks), true)
  section('Files to read', to_read, true)
  section('Findings', warning_rows('▲', repository.findings), true)
  section('Folded', groups, true)
  section('Refactorings', refactorings, false)
  section('Files with nothing left to read', rest, #to_read == 0)
  return rows
end

return M
