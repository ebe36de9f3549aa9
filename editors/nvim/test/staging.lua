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
  editor.eventually(
    staged,
    { 'lines.extend(best_sellers(orders, 3))', 'return "\\n".join(lines[:50])' }
  )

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

return tests
