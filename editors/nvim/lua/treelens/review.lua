-- The review: a tab page with the list beside a comparison, kept current.

local actions = require('treelens.actions')
local bases = require('treelens.bases')
local marks = require('treelens.marks')
local navigate = require('treelens.navigate')
local outline = require('treelens.outline')
local panels = require('treelens.panel')
local server = require('treelens.server')

local M = {}

-- The list covers the whole repository, so it rests between refreshes while the user types.
local REST_MS = 300

---@class treelens.Review
---@field client vim.lsp.Client
---@field panel treelens.Panel
---@field tab integer
---@field repositories treelens.Repository[]
---@field base_before? string To go back to, if the review set another.
---@field is_asking? boolean
---@field is_stale? boolean
---@field awaits_first? boolean Whether the first edit is to be shown once the list has come.

---@type treelens.Review?
local review = nil

---@return boolean
function M.is_here()
  return review ~= nil and review.tab == vim.api.nvim_get_current_tabpage()
end

---Opens the shown file in the list, and ticks its seen lines.
---@param open treelens.Review
local function follow_file(open)
  local buf, panel = vim.api.nvim_get_current_buf(), open.panel
  if buf == panel.buf or not M.is_here() then
    return
  end
  marks.draw(open.repositories)
  for _, repository in ipairs(open.repositories) do
    for _, file in ipairs(repository.files) do
      if
        file.target.uri ~= panel.current and server.same_file(file.target.uri, server.uri(buf))
      then
        panel.current = file.target.uri
        panels.draw(panel)
      end
    end
  end
end

---@param target treelens.Target
local function show(target)
  navigate.show(target)
  if review and M.is_here() then
    follow_file(review)
  end
end

---Goes [count] lines with something to read forward (1) or back (-1), in any file.
---@param client vim.lsp.Client
---@param direction 1|-1
---@param from? table Where to start, if not at the cursor.
function M.step(client, direction, from)
  local is_in_list = review and vim.api.nvim_get_current_buf() == review.panel.buf
  if is_in_list then
    navigate.leave_list()
  end
  local is_file = vim.api.nvim_buf_get_name(0) ~= ''
  local params = from or is_file and marks.here() or {}
  params.backward, params.count = direction < 0, from and 1 or vim.v.count1
  local step = server.request_now(client, 'treelens/step', params) ---@type treelens.Step?
  local target = step and step.target
  if target then
    show(target)
  end
  if step and target and review and M.is_here() then
    panels.point_at(review.panel, function(row)
      return row.key == step.id
    end)
  end
  if step then
    server.echo(step.message)
  end
end

---Marks the line under the cursor as seen, and goes on to the next.
---@param client vim.lsp.Client
function M.done(client)
  local params = vim.tbl_extend('force', marks.here(), { seen = true })
  if server.request_now(client, 'treelens/seen', params) then
    M.step(client, 1)
  end
end

---@param open treelens.Review
---@param repositories treelens.Repository[]
local function take(open, repositories)
  open.repositories, open.panel.rows = repositories, {}
  for _, repository in ipairs(repositories) do
    if #repositories == 1 or #repository.files > 0 or repository.error then
      vim.list_extend(open.panel.rows, outline.rows(repository))
    end
  end
  panels.draw(open.panel)
  marks.draw(repositories)
  if open.awaits_first and M.is_here() then
    open.awaits_first = false
    M.step(open.client, 1, {})
  end
end

---@param client vim.lsp.Client
function M.refresh(client)
  local open = review
  if not open or open.client ~= client then
    return
  elseif open.is_asking then
    open.is_stale = true
    return
  end
  open.is_asking, open.is_stale = true, false
  ---@param result? { repositories: treelens.Repository[] }
  server.send(client, 'treelens/changes', vim.empty_dict(), 0, function(failure, result)
    vim.defer_fn(function()
      open.is_asking = false
      if open.is_stale then
        M.refresh(client)
      end
    end, REST_MS)
    if review == open and result then
      take(open, result.repositories)
    elseif review == open and failure then
      server.say(failure.message, vim.log.levels.ERROR)
    end
  end)
end

---Called when the list is gone. The working tree gets its base back.
---@param open treelens.Review
local function finish(open)
  review = nil
  marks.draw({})
  vim.api.nvim_del_augroup_by_name('treelens.review')
  if open.base_before and not open.client:is_stopped() then
    bases.set(open.client, open.base_before, function() end)
  end
  vim.schedule(function()
    if review or not vim.api.nvim_tabpage_is_valid(open.tab) then
      return
    end
    vim.t[open.tab].treelens_review = nil
    local number = vim.api.nvim_tabpage_get_number(open.tab)
    if #vim.api.nvim_list_tabpages() > 1 then
      vim.cmd('hide tabclose ' .. number)
    end
  end)
end

---@param open treelens.Review
local function map_keys(open)
  local client, panel = open.client, open.panel
  ---@param key string
  ---@param description string
  ---@param action fun(row: treelens.Row)
  local function map(key, description, action)
    vim.keymap.set('n', key, function()
      action(panels.row(panel) or { key = '', chunks = {} })
    end, { buffer = panel.buf, nowait = true, desc = description })
  end
  for _, key in ipairs({ '<CR>', '<2-LeftMouse>' }) do
    map(key, 'Open', function(row)
      if row.target then
        show(row.target)
      else
        panels.toggle(panel)
      end
    end)
  end
  map('<Tab>', 'Unfold or fold', function()
    panels.toggle(panel)
  end)
  map('K', 'Show the whole row', function(row)
    local options = { focus_id = 'treelens', max_width = 80 }
    vim.lsp.util.open_floating_preview({ panels.text(row) }, '', options)
  end)
  map('m', 'Mark as seen, or not', function(row)
    if row.marks then
      marks.set(client, row.marks)
    end
  end)
  for key, verb in pairs({ s = 'stage', u = 'unstage', X = 'revert' }) do
    map(key, verb, function(row)
      if row.subject then
        actions.on(client, verb --[[@as treelens.Verb]], row.subject)
      end
    end)
  end
  map('b', 'Review another branch or commit', function()
    bases.pick_review(client, function(base)
      M.open(client, base)
    end)
  end)
  local commands = {
    [']c'] = 'Treelens next',
    ['[c'] = 'Treelens previous',
    U = 'Treelens undo',
    q = 'close',
    ['g?'] = 'help treelens-review',
  }
  for key, command in pairs(commands) do
    vim.keymap.set('n', key, ('<Cmd>%s<CR>'):format(command), { buffer = panel.buf, nowait = true })
  end
end

---@param client vim.lsp.Client
---@return treelens.Review
local function create(client)
  vim.cmd.tabnew()
  vim.bo.bufhidden = 'wipe'
  vim.t.treelens_review = true
  ---@type treelens.Review
  local open = {
    client = client,
    tab = vim.api.nvim_get_current_tabpage(),
    panel = panels.open(),
    repositories = {},
  }
  map_keys(open)
  local group = vim.api.nvim_create_augroup('treelens.review', {})
  vim.api.nvim_create_autocmd('BufWipeout', {
    group = group,
    buffer = open.panel.buf,
    callback = function()
      finish(open)
    end,
  })
  vim.api.nvim_create_autocmd('BufEnter', {
    group = group,
    callback = function()
      follow_file(open)
    end,
  })
  return open
end

---@param client vim.lsp.Client
---@param base_before? string
local function enter(client, base_before)
  if review and review.client ~= client then
    vim.api.nvim_buf_delete(review.panel.buf, { force = true })
  end
  local is_new = review == nil
  local open = review or create(client)
  review = open
  vim.api.nvim_set_current_win(open.panel.win)
  if is_new or base_before then
    open.base_before, open.awaits_first = open.base_before or base_before, true
    open.panel.rows = { { key = 'state', chunks = { { 'comparing…', 'TreelensFaint' } } } }
    panels.draw(open.panel)
  end
  M.refresh(client)
end

---Opens the review of a base, or of the one that is set.
---@param client vim.lsp.Client
---@param base? string
function M.open(client, base)
  if not base then
    return enter(client)
  end
  local before = bases.current(client)
  bases.set(client, base, function()
    enter(client, before)
  end)
end

return M
