---@meta
-- The types of the server's own requests, as docs/lsp.md gives them. Columns count bytes.

---@class treelens.Target
---@field uri string Today's name of the file, also on the old side.
---@field range lsp.Range
---@field side 'old'|'new'
---@field label string

---@alias treelens.Kind 'insert'|'delete'|'update'|'rename'|'move'|'copy'|'glue'

---@class treelens.Span
---@field range lsp.Range
---@field kind treelens.Kind|'format'
---@field change? integer An index into `changes`, from 0.

---@class treelens.Change
---@field kind treelens.Kind
---@field message string
---@field old? treelens.Target
---@field new? treelens.Target
---@field anchor? treelens.Target Where `old` is, or was, in today's text.

---@class treelens.Spans
---@field base string
---@field old treelens.Span[]
---@field new treelens.Span[]
---@field changes treelens.Change[]

---@class treelens.Alignment
---@field rows [integer|vim.NIL, integer|vim.NIL][]

---@class treelens.Refactoring
---@field message string
---@field old? treelens.Target
---@field new? treelens.Target

---@class treelens.Finding
---@field message string
---@field target treelens.Target

---@class treelens.File
---@field message? string What its changes do not tell, such as that it was renamed.
---@field target treelens.Target

---@class treelens.Repository
---@field base string
---@field error? string
---@field files? treelens.File[] An older server has none.
---@field changes treelens.Change[]
---@field refactorings treelens.Refactoring[]
---@field findings treelens.Finding[]

---@class treelens.CloneClass
---@field kind string
---@field similarity number
---@field members treelens.Target[]

---@class treelens.Match
---@field similarity number
---@field target treelens.Target
