using System.Linq;

namespace Zoo;

/// Holds animals.
class Cage<T>
{
    private int area = 10;
    public T[] Animals { get; set; }

    string Show(string prefix)
    {
        List();
        var names = Animals.Select(name => prefix + name);
        return Join(names, limit: this.area);
    }

    void List()
    {
        foreach (var animal in Animals)
        {
            Console.WriteLine($"{animal} has {area / Animals.Length} m²");
        }
    }

    bool IsEmpty() => Show("é") == "";
}
