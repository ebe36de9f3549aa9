---@meta
-- The types of the server's own requests, as docs/lsp.md gives them. Columns count bytes.

---@class treelens.Target
---@field uri string Today's name of the file, also on the old side.
---@field range lsp.Range
---@field side 'old'|'new'
---@field label string
---@field readOnly? boolean Whether its new side is the tip of a range.
---@field deleted? boolean Whether its file has no new side.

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
---@field version? integer
---@field readOnly? boolean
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

---@class treelens.Item
---@field id string
---@field seen boolean
---@field change? integer An index into the repository's `changes`, from 0.
---@field message string
---@field target treelens.Target

---@class treelens.Group
---@field id string
---@field seen boolean
---@field folded boolean
---@field title string
---@field extent string
---@field details string[]
---@field exceptions treelens.Target[]
---@field places { text: string, target: treelens.Target }[]
---@field target? treelens.Target Where a review stops for it.

---@class treelens.Step
---@field id? string Of the item or the group.
---@field target? treelens.Target
---@field message string

---@class treelens.Reviewable
---@field name string
---@field base string
---@field subject? string

---@class treelens.File
---@field path string
---@field status 'added'|'deleted'|'renamed'|'mode'|'modified'
---@field conflicted boolean
---@field items treelens.Item[]
---@field first treelens.Target
---@field message? string What its changes do not tell, such as that it was renamed.
---@field target treelens.Target

---@class treelens.Repository
---@field base string
---@field error? string
---@field uri string
---@field stamp string
---@field pending boolean
---@field left integer
---@field total integer
---@field files treelens.File[]
---@field groups treelens.Group[]
---@field changes treelens.Change[]
---@field refactorings treelens.Refactoring[]
---@field risks treelens.Finding[]
---@field findings treelens.Finding[]

---@class treelens.CloneClass
---@field kind string
---@field similarity number
---@field members treelens.Target[]

---@class treelens.Match
---@field similarity number
---@field target treelens.Target
