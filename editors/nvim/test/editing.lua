-- What shows as one edits.

local editor = require('editor')

local tests = {}

local function diagnose_changes()
  vim.lsp.config('treelens', { settings = { treelens = { diagnostics = 'all' } } })
end

local function type_rename()
  editor.open('report.py')
  editor.go_to('total')
  editor.type('cwrevenue<Esc>')
  editor.go_to('total')
  editor.type('.')
  editor.eventually(editor.paint, { 'Rename: revenue', 'Rename: revenue' })
end

tests['a typed rename is painted and given a lens, and is no diagnostic'] = function()
  type_rename()
  editor.eventually_has(editor.lenses, 'renamed from')
  editor.equal(editor.diagnostics(), {})
  editor.equal(vim.b.treelens_changes, 1)
  editor.equal(editor.messages, {})
end

tests['a rename that misses a call is a warning, and leads the list'] = function()
  editor.open('report.py')
  editor.go_to('total')
  editor.type('cwrevenue<Esc>')
  editor.eventually_has(editor.diagnostics, 'stale-name')
  vim.cmd('Treelens review')
  editor.eventually_has(editor.list, 'Risks 1')
  editor.in_list('`total` was', '<CR>')
  editor.eventually_has(function()
    return { editor.here() }
  end, 'total(orders), currency')
end

tests['revert restores every place of a rename, and one undo takes it back'] = function()
  type_rename()
  local renamed = editor.lines()
  editor.go_to('revenue')
  editor.type('<Plug>(treelens-revert)')
  editor.eventually(editor.lines, vim.fn.readfile('report.py'))
  editor.eventually(editor.paint, {})
  editor.eventually(editor.lenses, {})
  editor.type('u')
  editor.equal(editor.lines(), renamed)
end

tests['a function cut and pasted into another unsaved file is one move'] = function()
  diagnose_changes()
  editor.open('report.py')
  editor.go_to('def format_money')
  editor.type('6dd')
  editor.open('orders.py')
  editor.go_to('def best_sellers')
  editor.type('P')
  editor.eventually(editor.paint, { 'Move: def format_money(cents, currency):' })
  editor.eventually_has(editor.diagnostics, 'move INFO')
  editor.eventually_has(editor.lenses, 'moved from report.py')

  editor.go_to('divmod')
  vim.cmd('Treelens other')
  editor.equal(vim.fn.expand('%:t'), 'report.py')
  editor.eventually(editor.notes, { '→' })
  editor.eventually_has(editor.lenses, 'moved to orders.py')
  editor.eventually_has(editor.diagnostics, 'move INFO')
  vim.cmd('Treelens other')
  editor.equal(editor.here(), 'orders.py: def format_money(cents, currency):')

  vim.cmd('Treelens lens')
  editor.eventually_has(function()
    return { editor.here() }
  end, 'report.py')
end

tests['a pasted clone is a warning, with a lens that leads to its twin'] = function()
  editor.open('orders.py')
  editor.go_to('def load_orders')
  editor.type('11yy')
  editor.open('report.py')
  editor.go_to('def report')
  editor.type('Pwcwload_refunds<Esc>')
  editor.eventually_has(editor.diagnostics, 'new-clone WARN')
  editor.eventually_has(editor.paint, ': def load_refunds(path):')
  editor.eventually_has(editor.lenses, 'clone')

  local select = vim.ui.select
  vim.ui.select = function(items, options, choose)
    choose(vim.iter(items):find(function(item)
      return options.format_item(item):find('clone') or options.format_item(item):find('orders.py')
    end))
  end
  vim.cmd('Treelens lens')
  vim.ui.select = select
  editor.equal(editor.here(), 'orders.py: def load_orders(path):')
end

tests['deleted lines leave a note, and a deleted argument only a mark'] = function()
  diagnose_changes()
  editor.open('report.py')
  editor.go_to(', 100')
  editor.type('dt)')
  editor.eventually(editor.paint, { 'Anchor: )' })
  editor.equal(editor.notes(), {})
  editor.go_to('lines.append')
  editor.type('dd')
  editor.eventually_has(editor.notes, 'deleted `lines.append')
  editor.eventually_has(editor.diagnostics, 'delete HINT')
  vim.cmd('Treelens other')
  editor.eventually_has(function()
    return { editor.here() }
  end, 'base of report.py: lines.append')
end

tests["deleting a block's last line leaves a note"] = function()
  editor.open('report.py')
  editor.go_to('{sign}')
  editor.type('dd')
  editor.eventually_has(editor.notes, 'deleted `return')
end

tests['paint lands on the right bytes after wide characters'] = function()
  vim.fn.writefile({ 'label = ("é🙂", 10)' }, 'wide.py')
  editor.git('add', '.')
  editor.git('commit', '--message=Add')
  editor.open('wide.py')
  editor.go_to('10')
  editor.type('<C-a>')
  editor.eventually(editor.paint, { 'Update: 11' })
end

tests['a file of any type is followed, but for a commit message'] = function()
  vim.fn.writefile({ 'colour = red' }, 'shop.conf')
  editor.git('add', '.')
  editor.git('commit', '--message=Add')
  vim.cmd.edit('.git/COMMIT_EDITMSG')
  local message = vim.api.nvim_get_current_buf()
  editor.open('shop.conf')
  editor.type('$ciwblue<Esc>')
  editor.eventually(editor.paint, { 'Update: blue' })
  editor.equal(vim.lsp.get_clients({ bufnr = message }), {})
end

tests['the base can be set, and an unknown one changes nothing'] = function()
  editor.git('switch', '--create', 'topic')
  editor.copy_sample('edited')
  editor.git('commit', '--all', '--message=Edit')
  editor.open('report.py')
  editor.equal(editor.paint(), {})
  assert(vim.list_contains(vim.fn.getcompletion('Treelens base ma', 'cmdline'), 'main...'))

  vim.cmd('Treelens base main...')
  editor.eventually_has(editor.paint, 'Rename: revenue')
  editor.equal(vim.b.treelens_base, 'main...')

  vim.cmd('Treelens base nowhere')
  editor.eventually_has(editor.said, 'nowhere')
  editor.equal(vim.b.treelens_base, 'main...')
end

tests['a commit made elsewhere clears the paint'] = function()
  editor.copy_sample('edited')
  editor.open('report.py')
  editor.eventually_has(editor.paint, 'Rename: revenue')
  editor.git('commit', '--all', '--message=Edit')
  editor.eventually(editor.paint, {})
end

tests['toggle hides everything and brings it back'] = function()
  diagnose_changes()
  type_rename()
  vim.cmd('Treelens toggle')
  for _, read in ipairs({ editor.paint, editor.lenses, editor.diagnostics }) do
    editor.eventually(read, {})
  end
  vim.cmd('Treelens toggle')
  editor.eventually_has(editor.paint, 'Rename: revenue')
  editor.eventually_has(editor.lenses, 'renamed from')
end

return tests
