defmodule Zoo.Cage do
  alias Zoo.Keeper

  @area 10

  @doc "Says who is in it."
  def show(%{animals: animals}, prefix) when prefix != nil do
    list(animals)

    names = Enum.map(animals, fn name -> prefix <> name end)
    Keeper.join(names, limit: @area)
  end

  defp list(animals) do
    for animal <- animals do
      IO.puts("#{animal} has #{@area / length(animals)} m²")
    end
  end

  # No names, no animals.
  defp empty?(cage), do: show(cage, "é") == ""
end
