using System.Collections;

namespace QlgGates.Algebra;

/// <summary>Orbitals that are known to be orthonormal, which spares thousands of them Gram–Schmidt. Users get copies.</summary>
internal sealed class OrthonormalSet(Complex[][] orbitals) : IReadOnlyList<Complex[]>
{
    /// <summary>The orbitals themselves, which nobody may change.</summary>
    public Complex[][] Shared => orbitals;

    public int Count => orbitals.Length;

    public Complex[] this[int index] => [.. orbitals[index]];

    public IEnumerator<Complex[]> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
