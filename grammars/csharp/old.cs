using System.Linq;

namespace Zoo;

/// Holds animals.
class Cage<T>
{
    private int size = 10;
    public T[] Animals { get; set; }

    string Describe(string prefix)
    {
        foreach (var animal in Animals)
        {
            Console.WriteLine($"{animal} has {size / Animals.Length} m²");
        }
        var names = Animals.Select(name => prefix + name);
        return Join(names, limit: this.size);
    }

    bool IsEmpty() => Describe("é") == "";
}
