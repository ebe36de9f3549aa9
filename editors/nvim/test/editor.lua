-- What the tests do to Neovim and read from it.

local M = {}

local PATIENCE_MS = 1000 * tonumber(vim.env.TEST_PATIENCE_SECONDS or 60)

M.plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))

---What the plugin has told the user since the test began.
---@type string[]
M.messages = {}

---What the plugin has asked the user to confirm.
---@type string[]
M.questions = {}

---The number of the button that the user presses.
M.answer = 1

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s\n     got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---Waits until `read` returns `expected`.
function M.eventually(read, expected)
  vim.wait(PATIENCE_MS, function()
    return vim.deep_equal(read(), expected)
  end, 20)
  M.equal(read(), expected)
end

---Waits until one of the strings that `read` returns contains `text`.
function M.eventually_has(read, text)
  local function has()
    return table.concat(read(), '\n'):find(text, 1, true) ~= nil
  end
  if not vim.wait(PATIENCE_MS, has, 20) then
    error(('expected %q in %s'):format(text, vim.inspect(read())), 2)
  end
end

---Lets all that has been scheduled run.
function M.settle()
  local has_run = false
  vim.schedule(function()
    has_run = true
  end)
  M.eventually(function()
    return has_run
  end, true)
end

function M.said()
  return M.messages
end

function M.git(...)
  local command = { 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ... }
  local done = vim.system(command):wait()
  assert(done.code == 0, done.stderr)
  return done.stdout
end

---What some Lua prints in a Neovim of its own, which has the plugin and `editor`.
function M.in_new_neovim(code)
  local script = vim.fn.tempname() .. '.lua'
  local setup = ('package.path = %q; editor = require("editor")'):format(package.path)
  vim.fn.writefile(vim.split(setup .. '\n' .. code, '\n'), script)
  local plugin = 'set runtimepath^=' .. vim.fn.fnameescape(M.plugin)
  local command = { vim.v.progpath, '--clean', '-n', '--cmd', plugin, '-l', script }
  local done = vim.system(command):wait()
  assert(done.code == 0, done.stderr)
  return done.stdout
end

---Copies `base` or `edited` of the sample project into the current folder.
function M.copy_sample(version)
  local sample = vim.fs.joinpath(M.plugin, '..', 'sample', version)
  for name in vim.fs.dir(sample) do
    assert(vim.uv.fs_copyfile(vim.fs.joinpath(sample, name), name))
  end
end

---Edits a file, and waits for the server's first answer about it.
function M.open(name)
  vim.cmd.edit(name)
  M.eventually(function()
    return vim.b.treelens_base ~= nil
  end, true)
end

function M.type(keys)
  -- Captured, to keep Neovim's messages out of the tests' output.
  vim.g.test_keys = vim.keycode(keys)
  vim.fn.execute([[call feedkeys(g:test_keys, 'mtx')]])
end

function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, 'no ' .. text)
end

---The file and the rest of the line at the cursor.
function M.here()
  local versions = { treelens = 'base of ', ['treelens-tip'] = 'tip of ' }
  local prefix = versions[vim.fn.bufname():match('^(.-)://')] or ''
  return ('%s%s: %s'):format(prefix, vim.fn.expand('%:t'), vim.fn.getline('.'):sub(vim.fn.col('.')))
end

function M.lines(buf)
  return vim.api.nvim_buf_get_lines(buf or 0, 0, -1, true)
end

local function list_window()
  return vim.iter(vim.api.nvim_list_wins()):find(function(win)
    return vim.bo[vim.fn.winbufnr(win)].filetype == 'treelens'
  end)
end

---The rows of the review list.
function M.list()
  return vim.tbl_map(vim.trim, list_window() and M.lines(vim.fn.winbufnr(list_window())) or {})
end

---Types on the first row of the review list that has `text`.
function M.in_list(text, keys)
  M.eventually_has(M.list, text)
  vim.api.nvim_set_current_win(list_window())
  M.go_to(text)
  M.type(keys)
end

local function marks(name, buf)
  local namespace = vim.api.nvim_create_namespace('treelens.' .. name)
  return vim.api.nvim_buf_get_extmarks(buf or 0, namespace, 0, -1, { details = true })
end

---The first line of each painted span, as "Group: text".
function M.paint(buf)
  local result = {}
  for _, mark in ipairs(marks('spans', buf)) do
    local row, column, details = mark[2], mark[3], mark[4]
    if details.hl_group then
      local line = M.lines(buf)[row + 1] or ''
      local text = line:sub(column + 1, details.end_row == row and details.end_col or -1)
      table.insert(result, details.hl_group:gsub('^Treelens', '') .. ': ' .. text)
    end
  end
  return result
end

local function virtual_text(name)
  local result = {}
  for _, mark in ipairs(marks(name)) do
    local chunks = mark[4].virt_text
    table.insert(result, chunks and vim.trim(chunks[#chunks][1]))
  end
  return result
end

function M.notes()
  return virtual_text('spans')
end

function M.lenses()
  return virtual_text('lenses')
end

---The code and severity of each diagnostic, such as "rename INFO".
function M.diagnostics()
  return vim.tbl_map(function(diagnostic)
    return diagnostic.code .. ' ' .. vim.diagnostic.severity[diagnostic.severity]
  end, vim.diagnostic.get(0))
end

function M.quickfix()
  return vim.tbl_map(function(item)
    return ('%s:%d %s'):format(vim.fs.basename(vim.fn.bufname(item.bufnr)), item.lnum, item.text)
  end, vim.fn.getqflist())
end

return M
