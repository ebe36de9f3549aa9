-- Enables the server and defines the command and the <Plug> maps. The rest loads on first use.

if vim.g.loaded_treelens then
  return
end
vim.g.loaded_treelens = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('treelens needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command('Treelens', function(invocation)
  require('treelens.commands').run(invocation)
end, {
  desc = 'Structural diff against a git base',
  nargs = '*',
  range = true,
  bar = true,
  complete = function(lead, line, cursor)
    return require('treelens.commands').complete(lead, line:sub(1, cursor))
  end,
})

for name, description in pairs({
  next = 'Next change',
  previous = 'Previous change',
  other = 'Other end of the change',
  lens = 'Follow the lens',
  preview = 'Old text of the change',
  revert = 'Revert the change',
  stage = 'Stage the change',
  unstage = 'Unstage the change',
  undo = 'Undo the last revert',
  restore = 'Bring back a file that a revert deleted',
  review = 'Open the review list',
  seen = 'Mark the change as seen, or not',
  done = 'Mark the change as seen, and go to the next',
  split = 'Compare with the base',
  changes = 'List the changes',
  clones = 'List the clones',
  similar = 'Find similar code',
  toggle = 'Turn treelens on or off',
}) do
  local keys = ('<Plug>(treelens-%s)'):format(name)
  vim.keymap.set('n', keys, ('<Cmd>Treelens %s<CR>'):format(name), { desc = description })
end
for name, description in pairs({
  similar = 'Find code like the selection',
  revert = 'Revert the selected changes',
  stage = 'Stage the selected changes',
  unstage = 'Unstage the selected changes',
}) do
  local keys, command = ('<Plug>(treelens-%s)'):format(name), (':Treelens %s<CR>'):format(name)
  vim.keymap.set('x', keys, command, { desc = description, silent = true })
end

-- Autocommands, because on_attach would be lost to a user who sets their own.
local group = vim.api.nvim_create_augroup('treelens', {})
vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach' }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'treelens' then
      return
    elseif event.event == 'LspAttach' then
      require('treelens.buffer').attach(client, event.buf)
    else
      require('treelens.buffer').detach(event.buf)
    end
  end,
})
vim.api.nvim_create_autocmd('BufReadCmd', {
  group = group,
  pattern = { 'treelens://*', 'treelens-tip://*' },
  nested = true,
  callback = function(event)
    require('treelens.versions').load(event.buf)
  end,
})

vim.lsp.enable('treelens')
