-- The review of a branch, its marks, and the list.

local editor = require('editor')

local tests = {}

local COPY = 'tip of report.py: def load_refunds(path):'
local RENAME = 'tip of report.py: revenue(orders):'
local MOVE = 'tip of report.py: def best_sellers(orders, limit):'
local INSERT = 'tip of report.py: lines.extend(best_sellers(orders, 3))'
local UPDATE = 'tip of report.py: 50])'
local TAX = 'tip of tax.py: RATE = 0.2'

local function commit_on_topic()
  editor.git('switch', '--create', 'topic')
  editor.copy_sample('edited')
  vim.fn.writefile({ 'RATE = 0.2' }, 'tax.py')
  editor.git('add', '.')
  editor.git('commit', '--message=Edit')
  editor.git('switch', 'main')
end

local function window_count()
  return #vim.api.nvim_tabpage_list_wins(0)
end

tests['a branch that is not checked out is walked and marked, across a restart'] = function()
  commit_on_topic()
  vim.cmd('Treelens review topic')
  editor.eventually(editor.here, RENAME)
  editor.eventually_has(editor.list, 'main...topic\n6 of 6 left')
  editor.equal({ window_count(), vim.bo.modifiable }, { 3, false })
  editor.eventually_has(editor.paint, 'Move: def best_sellers')
  editor.eventually_has(editor.lenses, 'moved from orders.py')
  editor.eventually_has(editor.list, 'renamed copy of orders.py')

  local walk = {}
  for _, keys in ipairs({ ']c', ']c', ']c', ']c', ']c', ']c', '[c', '2[c' }) do
    editor.type(keys)
    table.insert(walk, editor.here())
  end
  editor.equal(walk, { MOVE, INSERT, UPDATE, COPY, TAX, RENAME, TAX, UPDATE })

  editor.in_list('renamed function `total`', '<CR>')
  editor.in_list('report.py:26', '<CR>')
  editor.equal(editor.here(), 'tip of report.py: revenue(orders), currency))')

  editor.type(']c<CR>')
  editor.equal(editor.here(), UPDATE)
  editor.in_list('tax.py', 'm')
  editor.eventually_has(editor.list, '4 of 6 left')
  editor.in_list('renamed function `total`', 'm')
  editor.eventually_has(editor.list, '3 of 6 left')
  editor.in_list('tax.py', 'q')
  editor.eventually(function()
    return #vim.api.nvim_list_tabpages()
  end, 1)
  editor.equal(editor.git('status', '--porcelain', '--branch'), '## main\n')
  editor.equal(editor.messages, {})

  editor.equal(
    editor.in_new_neovim([[
      vim.cmd('Treelens review topic')
      editor.eventually_has(editor.list, 'left')
      io.write(editor.list()[2]:match('^[^·]*left'), ' at ', editor.here())
    ]]),
    '3 of 6 left at ' .. MOVE
  )
end

tests['the working tree is left alone in a review, and painted again after it'] = function()
  commit_on_topic()
  editor.open('report.py')
  editor.go_to('20')
  editor.type('<C-a>')
  editor.eventually(editor.paint, { 'Update: 21' })
  local buf = vim.api.nvim_get_current_buf()
  vim.cmd('Treelens review topic^!')
  editor.eventually(editor.here, RENAME)
  editor.eventually(function()
    return editor.paint(buf)
  end, {})
  editor.in_list('tax.py', 'q')
  editor.eventually(editor.paint, { 'Update: 21' })
end

tests['deleted, renamed and mode-only files are named, and open'] = function()
  vim.fn.writefile({ 'true' }, 'run.sh')
  editor.git('add', '.')
  editor.git('commit', '--message=Add')
  editor.git('rm', 'orders.py')
  editor.git('mv', 'report.py', 'sales.py')
  vim.fn.setfperm('run.sh', 'rwxr-xr-x')
  editor.git('commit', '--all', '--message=Tidy')
  vim.cmd('Treelens review HEAD')
  editor.eventually_has(editor.list, 'T run.sh · mode changed from file to executable')
  editor.in_list('Files with nothing left', '<Tab>')
  editor.eventually_has(editor.list, 'R sales.py · renamed from report.py')
  editor.in_list('D orders.py · deleted', '<CR>')
  editor.equal(editor.here(), 'base of orders.py: """Reading and ranking orders."""')
end

tests['the list follows closed files that are written from outside'] = function()
  vim.cmd('Treelens review')
  editor.eventually_has(editor.list, 'no changes')
  vim.fn.mkdir('new')
  vim.fn.writefile({ 'RATE = 0.2' }, 'new/tax.py')
  editor.eventually_has(editor.list, 'A tax.py new')
  vim.fn.writefile({ '<<<<<<< HEAD', 'a = 1', '=======', 'a = 2', '>>>>>>> topic' }, 'orders.py')
  editor.eventually_has(editor.list, '! orders.py · has conflict markers')
  editor.eventually_has(editor.list, '2 of 2 left')
end

return tests
