-- Runs each test in a new repository of the sample project, against the binary in $TREELENS.
-- An argument selects the tests whose names contain it.

package.path = vim.fs.dirname(vim.fs.abspath(arg[0])) .. '/?.lua;' .. package.path
local editor = require('editor')

local program = assert(vim.env.TREELENS, 'set TREELENS to the binary under test')
local home = vim.fn.tempname()

-- Installed as a user would: the program on PATH, the plugin linked into a package.
vim.fn.mkdir(home .. '/bin', 'p')
vim.fn.mkdir(home .. '/pack/local/opt', 'p')
assert(vim.uv.fs_symlink(program, home .. '/bin/treelens'))
assert(vim.uv.fs_symlink(editor.plugin, home .. '/pack/local/opt/treelens'))
vim.env.PATH = home .. '/bin:' .. vim.env.PATH
vim.env.GIT_CONFIG_GLOBAL = '/dev/null'
vim.o.packpath = home
vim.o.report = 1000
vim.o.showmode = false
vim.opt.shortmess:append('sWF')
vim.cmd('packadd treelens | filetype plugin on')

vim.notify = function(message)
  table.insert(editor.messages, message)
end

vim.fn.confirm = function(question)
  table.insert(editor.questions, question)
  return editor.answer
end

-- Keeps the lines under the status line out of the tests' output.
vim.api.nvim_echo = function() end

local function set_up()
  local repository = vim.fn.tempname() .. ' é' -- A name that URIs must escape.
  vim.fn.mkdir(repository)
  vim.fn.chdir(repository)
  editor.copy_sample('base')
  editor.git('init', '--initial-branch=main')
  editor.git('add', '.')
  editor.git('commit', '--message=Start')
  editor.messages, editor.questions, editor.answer = {}, {}, 1
  vim.v.errmsg = ''
end

local function tear_down()
  vim.cmd('silent! tabonly! | silent %bwipeout!')
  vim.cmd('silent! only!')
  vim.wo.winfixbuf = false -- The last window may have been that of a review list.
  vim.fn.setqflist({}, 'f')
  -- A file that was just opened may yet start a server.
  editor.settle()
  editor.eventually(function()
    local clients = vim.lsp.get_clients({ _uninitialized = true })
    for _, client in ipairs(clients) do
      if client.initialized and not client:is_stopped() then
        client:stop()
      end
    end
    return #clients
  end, 0)
  vim.lsp.config.treelens = {}
  editor.equal(vim.v.errmsg, '')
end

local passed, failed = 0, 0
for _, file in ipairs({ 'editing', 'navigation', 'integration', 'review', 'staging' }) do
  for name, test in vim.spairs(require(file)) do
    if name:find(arg[1] or '', 1, true) then
      set_up()
      local ran, failure = xpcall(test, debug.traceback)
      local cleaned, mess = pcall(tear_down)
      if ran and cleaned then
        passed = passed + 1
        io.write('ok      ', name, '\n')
      else
        failed = failed + 1
        io.write('FAILED  ', name, '\n', failure or mess, '\n')
      end
    end
  end
end
io.write(('nvim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
