namespace QlgGates.Planning;

/// <summary>What a term needs of one mode, and leaves there. Bit 0 is the occupation before, and bit 1 that after.</summary>
internal enum ModeAction : byte
{
    Empty,
    Annihilates,
    Creates,
    Occupied,

    /// <summary>The term leaves the mode alone, but a string of signs starts or ends just below it.</summary>
    Any,
}

/// <summary>A product of actions on distinct modes, as its highest action and the number of the product below that.</summary>
/// <param name="Mode">The highest mode, or −1 for the empty product.</param>
/// <param name="Action">What happens there.</param>
/// <param name="Signed">
/// Whether each particle above that mode gives a sign, as does one in it under <see cref="ModeAction.Any"/>.
/// </param>
/// <param name="Rest">The product on the lower modes.</param>
/// <param name="Particles">The modes that the whole product leaves occupied.</param>
/// <param name="Holes">Those that it leaves empty.</param>
/// <param name="IsDiagonal">Whether it leaves all as it found them.</param>
internal readonly record struct Monomial(
    int Mode,
    ModeAction Action,
    bool Signed,
    int Rest,
    int Particles,
    int Holes,
    bool IsDiagonal
);

/// <summary>Numbers products, so that equal ones have the same number and share their lower parts.</summary>
internal sealed class Monomials
{
    private static readonly Monomial Nothing = new(-1, ModeAction.Any, Signed: false, Rest: 0, 0, 0, IsDiagonal: true);

    private readonly List<Monomial> _all = [Nothing, Nothing with { Signed = true, Rest = 1 }];
    private readonly Dictionary<(int, int, int), int> _numbers = [];
    private readonly Stack<Monomial> _chain = [];

    public Monomial this[int number] => _all[number];

    public static int Empty(bool signed) => signed ? 1 : 0;

    /// <summary>The number of a product with one more action, above all of <paramref name="rest"/>.</summary>
    public int Above(int rest, int mode, ModeAction action, bool signed)
    {
        (int, int, int) key = (rest, mode, (2 * (int)action) + (signed ? 1 : 0));
        if (_numbers.TryAdd(key, _all.Count))
        {
            Monomial below = _all[rest];
            _all.Add(
                new Monomial(
                    mode,
                    action,
                    signed,
                    rest,
                    below.Particles + (action is ModeAction.Creates or ModeAction.Occupied ? 1 : 0),
                    below.Holes + (action is ModeAction.Annihilates or ModeAction.Empty ? 1 : 0),
                    below.IsDiagonal && action is not (ModeAction.Creates or ModeAction.Annihilates)
                )
            );
            return _all.Count - 1;
        }

        return _numbers[key];
    }

    /// <summary>What a product does to the highest mode that it changes. For a diagonal one it is neither change.</summary>
    public ModeAction HighestChange(int number)
    {
        while (!_all[number].IsDiagonal && _all[number].Action is not (ModeAction.Creates or ModeAction.Annihilates))
        {
            number = _all[number].Rest;
        }

        return _all[number].Action;
    }

    public int Adjoint(int number)
    {
        for (; !_all[number].IsDiagonal; number = _all[number].Rest)
        {
            _chain.Push(_all[number]);
        }

        while (_chain.TryPop(out Monomial top))
        {
            ModeAction action = top.Action switch
            {
                ModeAction.Creates => ModeAction.Annihilates,
                ModeAction.Annihilates => ModeAction.Creates,
                _ => top.Action,
            };
            number = Above(number, top.Mode, action, top.Signed);
        }

        return number;
    }

    public Monomial[] ToArray() => [.. _all];
}
