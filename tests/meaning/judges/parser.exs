# Prints Elixir's own tree of each file, without positions.

for path <- System.argv() do
  case Code.string_to_quoted(File.read!(path), warnings: false) do
    {:ok, tree} ->
      tree
      |> Macro.prewalk(fn node -> Macro.update_meta(node, &Keyword.take(&1, [:no_parens])) end)
      |> inspect(limit: :infinity, printable_limit: :infinity)
      |> IO.puts()

    {:error, _} ->
      IO.puts("invalid")
  end
end
