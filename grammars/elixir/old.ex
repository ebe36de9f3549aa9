defmodule Zoo.Cage do
  alias Zoo.Keeper

  @size 10

  @doc "Says who is in it."
  def describe(%{animals: animals}, prefix) when prefix != nil do
    for animal <- animals do
      IO.puts("#{animal} has #{@size / length(animals)} m²")
    end

    names = Enum.map(animals, fn name -> prefix <> name end)
    Keeper.join(names, limit: @size)
  end

  # No names, no animals.
  defp empty?(cage), do: describe(cage, "é") == ""
end
