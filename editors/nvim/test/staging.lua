-- Stage, unstage and revert, from the buffer and from the list.

local editor = require('editor')

local tests = {}

---The lines that the index has gained.
local function staged()
  local added = {}
  for line in editor.git('diff', '--cached'):gmatch('\n%+([^+\n][^\n]*)') do
    table.insert(added, vim.trim(line))
  end
  return added
end

local RENAME = { 'def revenue(orders):', 'lines.append(format_money(revenue(orders), currency))' }

local function open_edited()
  editor.copy_sample('edited')
  editor.open('report.py')
  editor.eventually_has(editor.paint, 'Move: def best_sellers')
end

tests['one rename is staged out of a mixed edit, and unstaged'] = function()
  open_edited()
  local edited = editor.lines()
  editor.go_to('revenue')
  editor.type('<Plug>(treelens-stage)')
  editor.eventually(staged, RENAME)
  editor.equal({ editor.lines(), vim.fn.readfile('report.py') }, { edited, edited })
  vim.cmd('Treelens unstage')
  editor.eventually(staged, {})
  editor.equal(editor.messages, {})
end

tests['a selection, a chosen grain and a file are staged'] = function()
  open_edited()
  editor.go_to('lines.extend')
  editor.type('Vj<Plug>(treelens-stage)')
  editor.eventually(staged, {
    -- The first selected line calls this function, so its move comes along.
    'def best_sellers(orders, limit):',
    'sold = {}',
    'for order in orders:',
    'sold[order.product] = sold.get(order.product, 0) + order.count',
    'return sorted(sold, key=sold.get, reverse=True)[:limit]',
    'lines.extend(best_sellers(orders, 3))',
    'return "\\n".join(lines[:50])',
  })

  local select = vim.ui.select
  vim.ui.select = function(items, _, choose)
    vim.ui.select = select
    choose(items[#items])
  end
  vim.cmd('Treelens unstage choose')
  editor.eventually(staged, {})
  vim.cmd('Treelens stage file')
  editor.eventually_has(staged, 'def load_refunds(path):')
end

tests['a group is staged from the list'] = function()
  open_edited()
  vim.cmd('Treelens review')
  editor.in_list('renamed function `total`', 's')
  editor.eventually(staged, RENAME)
end

tests['a locked index is reported'] = function()
  open_edited()
  vim.fn.writefile({}, '.git/index.lock')
  vim.cmd('Treelens stage file')
  editor.eventually_has(editor.said, 'lock')
end

tests['a revert across files is undone and redone as one'] = function()
  open_edited()
  local function holders()
    return vim.tbl_filter(function(name)
      local buf = vim.fn.bufadd(name)
      vim.fn.bufload(buf)
      return vim.list_contains(editor.lines(buf), 'def best_sellers(orders, limit):')
    end, { 'orders.py', 'report.py' })
  end
  editor.go_to('sold = {}')
  vim.cmd('Treelens revert')
  editor.eventually(function()
    return vim.bo.modified
  end, true)
  editor.equal(holders(), { 'orders.py' })
  assert(editor.questions[1]:find('edits orders.py and report.py', 1, true))
  editor.type('u')
  editor.eventually(holders, { 'report.py' })
  editor.type('<C-r>')
  editor.eventually(holders, { 'orders.py' })
  vim.cmd('Treelens undo')
  editor.equal(holders(), { 'report.py' })
end

tests['the revert of an added file can be undone'] = function()
  vim.fn.writefile({ 'RATE = 0.2' }, 'tax.py')
  vim.cmd('Treelens review')
  editor.in_list('tax.py', 'X')
  editor.eventually(function()
    return vim.fn.filereadable('tax.py')
  end, 0)
  vim.cmd('Treelens undo')
  editor.equal(vim.fn.readfile('tax.py'), { 'RATE = 0.2' })
end

local function is_there(name)
  return function()
    return vim.fn.filereadable(name) == 1
  end
end

tests['new files are deleted after a question, and come back after a restart'] = function()
  vim.fn.writefile({ 'RATE = 0.2' }, 'tax.py')
  vim.fn.writefile({ 'FEE = 3' }, 'fee.py')
  editor.open('tax.py')
  editor.type('oCAP = 9<Esc>')
  editor.answer = 2
  vim.cmd('Treelens revert file')
  editor.eventually_has(function()
    return editor.questions
  end, 'delete the new file tax.py?')
  editor.answer = 1
  vim.cmd('Treelens review')
  editor.in_list('fee.py', 'X')
  editor.eventually(is_there('fee.py'), false)
  editor.equal(is_there('tax.py')(), true)
  editor.in_list('tax.py', 'X')
  editor.eventually(is_there('tax.py'), false)

  local restored = editor.in_new_neovim([[
    vim.ui.select = function(items, _, choose)
      choose(items[1])
    end
    vim.cmd('Treelens restore')
    editor.eventually(function()
      return editor.lines(vim.fn.bufadd('tax.py'))
    end, { 'RATE = 0.2', 'CAP = 9' })
    editor.eventually(function()
      return #vim.fn.readdir('.git/treelens-deleted')
    end, 1)
    vim.cmd('Treelens restore')
    editor.eventually(function()
      return vim.fn.filereadable('fee.py')
    end, 1)
    io.write(vim.fn.readblob('tax.py'), vim.fn.readblob('fee.py'))
  ]])
  editor.equal(restored, 'RATE = 0.2\nFEE = 3\n')
end

tests['a revert on an unchanged line does nothing'] = function()
  open_edited()
  editor.go_to('lines.append')
  editor.type('k<Plug>(treelens-revert)')
  editor.eventually_has(editor.said, 'there is no change there')
  editor.equal(vim.bo.modified, false)
end

local function commit(name, text)
  vim.fn.writefile(vim.split(text, '\n'), name, 'b')
  editor.git('add', name)
  editor.git('commit', '--message=Add')
end

for format, ending in pairs({ unix = '\n', dos = '\r\n' }) do
  tests['a lone CR is a character in painting, staging and reverting: ' .. format] = function()
    local base = ('a = "x\ry"\nb = 2\nc = f("p\rq", 3)\nprint("\r")\n'):gsub('\n', ending)
    commit('cr.py', base)
    editor.open('cr.py')
    vim.cmd('2substitute/2/22/ | 3substitute/3/33/')
    editor.eventually(editor.paint, { 'Update: 22', 'Update: 33' })
    editor.go_to('33')
    vim.cmd('Treelens stage')
    editor.eventually(function()
      return editor.git('show', ':cr.py')
    end, (base:gsub('3', '33')))

    vim.cmd('Treelens split')
    editor.eventually(function()
      return editor.paint(vim.fn.bufnr('^treelens://'))
    end, { 'Update: 2', 'Update: 3' })
    vim.cmd('Treelens split')

    vim.cmd('4delete | %Treelens revert')
    editor.eventually(editor.paint, {})
    vim.cmd('silent write')
    editor.equal(vim.fn.readblob('cr.py'), base)
  end
end

tests['a deleted file comes back with its bytes'] = function()
  local before = vim.fn.readblob('orders.py')
  vim.fn.delete('orders.py')
  vim.cmd('Treelens review')
  editor.in_list('D orders.py', 'X')
  editor.eventually_has(editor.list, 'no changes')
  vim.cmd('silent wall')
  editor.equal(vim.fn.readblob('orders.py'), before)
end

return tests
