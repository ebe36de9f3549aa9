-- Finds the server that knows a buffer, and asks it things.

local M = {}

local BASE_SCHEME = 'treelens://'
local TIP_SCHEME = 'treelens-tip://'
-- CTRL-C ends the wait sooner.
local PATIENCE_MS = 30000

M.HOW_TO_INSTALL = 'Run `cargo install --locked --path .` in the treelens repository, '
  .. "or set its path: vim.lsp.config('treelens', { cmd = { PATH, 'lsp' } })"

---@param message string
---@param level? integer
function M.say(message, level)
  vim.notify('treelens: ' .. message, level)
end

---Shows a line under the status line. It is cut to fit, as a longer one would ask for a key press.
---@param message string
function M.echo(message)
  vim.api.nvim_echo({ { vim.fn.strcharpart(message, 0, vim.v.echospace) } }, false, {})
end

---The name of the buffer that holds a file's text in the base.
---@param uri string
---@return string
function M.base_name(uri)
  return BASE_SCHEME .. vim.uri_to_fname(uri)
end

---@param buf integer
---@return boolean
function M.is_base(buf)
  return vim.startswith(vim.api.nvim_buf_get_name(buf), BASE_SCHEME)
end

---The name of the buffer that holds a target.
---@param target treelens.Target
---@param side? 'old'|'new' If not its own.
---@return string
function M.buffer_name(target, side)
  if (side or target.side) == 'old' then
    return M.base_name(target.uri)
  end
  return (target.readOnly and TIP_SCHEME or '') .. vim.uri_to_fname(target.uri)
end

---Whether a buffer holds a file as git has it: in the base, or at the end of a range.
---@param buf integer
---@return boolean
function M.is_version(buf)
  return M.is_base(buf) or vim.startswith(vim.api.nvim_buf_get_name(buf), TIP_SCHEME)
end

---While a range is reviewed, its spans fit only a buffer with the text of its tip.
---@param buf integer
---@param spans? treelens.Spans
---@return treelens.Spans?
function M.fitting(buf, spans)
  return spans and (not spans.readOnly or spans.version or M.is_version(buf)) and spans or nil
end

---The file that a buffer shows, on either side.
---@param buf integer
---@return string
function M.uri(buf)
  if M.is_version(buf) then
    return vim.uri_from_fname((vim.api.nvim_buf_get_name(buf):gsub('^.-://', '')))
  end
  return vim.uri_from_bufnr(buf)
end

---Servers and Neovim may escape a path differently, so URIs are compared as paths.
---@param a string
---@param b string
---@return boolean
function M.same_file(a, b)
  return vim.uri_to_fname(a) == vim.uri_to_fname(b)
end

---The configuration that new servers start with.
---@return vim.lsp.Config
function M.config()
  local configs = vim.lsp.config --[[@as table<string, vim.lsp.Config?>]]
  return configs.treelens or {}
end

---The program that the configuration starts; nil if it is started by a function.
---@return string?
function M.program()
  local cmd = M.config().cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---@return vim.lsp.Client[]
function M.all()
  return vim.lsp.get_clients({ name = 'treelens' })
end

---The repository of a buffer's file, or else of the current folder.
---@param buf integer
---@return string?
function M.root(buf)
  local is_file = vim.bo[buf].buftype == '' or M.is_version(buf)
  local path = is_file and vim.api.nvim_buf_get_name(buf) ~= '' and vim.uri_to_fname(M.uri(buf))
  return vim.fs.root(path or vim.fn.getcwd(), M.config().root_markers or '.git')
end

---The server attached to the buffer's file, else the one of its repository, else the only one.
---@param buf integer
---@return vim.lsp.Client?
function M.find(buf)
  local uri = M.uri(buf)
  local clients = M.all()
  for _, client in ipairs(clients) do
    for attached in pairs(client.attached_buffers) do
      if M.uri(attached) == uri then
        return client
      end
    end
  end
  local root = M.root(buf)
  for _, client in ipairs(clients) do
    if client.root_dir == root then
      return client
    end
  end
  return #clients == 1 and (not root or M.is_version(buf)) and clients[1] or nil
end

---Starts a server for the repository, as none starts before a file is opened.
---@param root string
---@return vim.lsp.Client?
local function start(root)
  local config = vim.tbl_extend('force', vim.deepcopy(M.config()), { root_dir = root })
  local id = vim.lsp.start(config --[[@as vim.lsp.ClientConfig]], { attach = false })
  local client = id and vim.lsp.get_client_by_id(id)
  local is_up = client
    and vim.wait(PATIENCE_MS, function()
      return client.initialized or client:is_stopped()
    end, 5)
  return is_up and client and client.initialized and client or nil
end

---The server for the current buffer, started if need be. If there is none, the user is told why.
---@return vim.lsp.Client?
function M.current()
  local client = M.find(vim.api.nvim_get_current_buf())
  local program = M.program()
  if client then
    return client
  elseif program and vim.fn.executable(program) == 0 then
    M.say(('cannot find `%s`. %s'):format(program, M.HOW_TO_INSTALL), vim.log.levels.ERROR)
    return nil
  end
  local root = M.root(vim.api.nvim_get_current_buf())
  client = root and start(root) or nil
  if not client then
    M.say('not running here. Open a source file, or see :checkhealth treelens', vim.log.levels.WARN)
  end
  return client
end

---@param buf integer
---@return { textDocument: lsp.TextDocumentIdentifier }
function M.document(buf)
  return { textDocument = { uri = M.uri(buf) } }
end

---Neovim 0.11 reads a null field as nil, and 0.12 as vim.NIL, which is true. This makes it nil.
---@param value any
---@return any
local function without_nulls(value)
  if type(value) ~= 'table' then
    return value ~= vim.NIL and value or nil
  end
  for key, field in pairs(value) do
    if type(field) == 'table' then
      without_nulls(field)
    elseif field == vim.NIL and type(key) == 'string' then
      value[key] = nil
    end
  end
  return value
end

---Sends a request of ours, which Neovim's list of methods lacks.
---@param client vim.lsp.Client
---@param method any
---@param params table
---@param buf integer Its pending edits are sent first.
---@param handler fun(failure: lsp.ResponseError?, result: any)
function M.send(client, method, params, buf, handler)
  local sent = client:request(method, params, function(failure, result)
    handler(failure, without_nulls(result))
  end, buf)
  if not sent then
    handler({ code = vim.lsp.protocol.ErrorCodes.InternalError, message = 'the server stopped' })
  end
end

---Asks on the user's behalf, so a failure is reported.
---@param client vim.lsp.Client
---@param method string
---@param params table
---@param on_result fun(result: any)
function M.ask(client, method, params, on_result)
  M.send(client, method, params, 0, function(failure, result)
    if failure then
      M.say(failure.message, vim.log.levels.ERROR)
    else
      on_result(result)
    end
  end)
end

---Asks and waits, so that motions work in macros and mappings.
---@param client vim.lsp.Client
---@param method any
---@param params table
---@param buf? integer Its pending edits are sent first.
---@return any
function M.request_now(client, method, params, buf)
  local response, reason = client:request_sync(method, params, PATIENCE_MS, buf or 0)
  if not response then
    M.say(('no answer from the server (%s)'):format(reason or 'it stopped'), vim.log.levels.ERROR)
  elseif response.err then
    M.say(response.err.message, vim.log.levels.ERROR)
  else
    return without_nulls(response.result)
  end
end

---@param client vim.lsp.Client
---@param method string
---@param buf integer
---@return any
function M.ask_now(client, method, buf)
  return M.request_now(client, method, M.document(buf), buf)
end

---Makes a function that redraws a buffer from the answer to `method`. One request a buffer is in
---flight at a time, and an answer is drawn only on the text that it was asked about.
---@param method string
---@param draw fun(buf: integer, result: any, client: vim.lsp.Client)
---@return fun(client: vim.lsp.Client, buf: integer)
function M.redrawer(method, draw)
  local asked_again = {} ---@type table<string, boolean?>
  ---@param client vim.lsp.Client
  ---@param buf integer
  local function redraw(client, buf)
    local key = client.id .. ':' .. buf
    if asked_again[key] ~= nil then
      asked_again[key] = true
      return
    end
    asked_again[key] = false
    local tick = vim.api.nvim_buf_get_changedtick(buf)
    M.send(client, method, M.document(buf), buf, function(failure, result)
      local again = asked_again[key]
      asked_again[key] = nil
      if
        not vim.api.nvim_buf_is_loaded(buf)
        or not (client.attached_buffers[buf] or M.is_version(buf))
      then
        return
      end
      local fresh = tick == vim.api.nvim_buf_get_changedtick(buf)
      if fresh and not failure then
        draw(buf, result, client)
      end
      if again or not fresh then
        redraw(client, buf)
      end
    end)
  end
  return redraw
end

return M
