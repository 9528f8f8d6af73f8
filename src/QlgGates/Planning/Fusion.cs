using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>Multiplies together operations that follow each other on the same modes, and drops identities.</summary>
internal sealed class Fusion
{
    private readonly List<Operation?> _fused = [];
    private readonly Dictionary<int, int> _latestOnMode = [];
    private int _latestStringed = -1;
    private int _latestBare = -1;

    public static Operation[] Of(IEnumerable<Operation> operations)
    {
        var fusion = new Fusion();
        foreach (Operation operation in operations)
        {
            fusion.Add(operation);
        }

        return [.. fusion._fused.OfType<Operation>().Where(operation => !operation.Matrix.Is(GateMatrix.Identity))];
    }

    private void Add(Operation next)
    {
        int place = _latestOnMode.GetValueOrDefault(next.Low, -1);
        if (place >= 0 && place == _latestOnMode.GetValueOrDefault(next.High, -1) && CanMoveTo(place, next.Signs))
        {
            Operation earlier = _fused[place]!;
            Put(place, earlier.Then(next.On(earlier.Low, earlier.High)));
            return;
        }

        next = WithEarlierOneModeGate(WithEarlierOneModeGate(next, next.Low), next.High);
        _latestOnMode[next.Low] = _latestOnMode[next.High] = _fused.Count;
        _fused.Add(null);
        Put(_fused.Count - 1, next);
    }

    private Operation WithEarlierOneModeGate(Operation next, int mode)
    {
        if (
            next.IsOnOneMode
            || !_latestOnMode.TryGetValue(mode, out int place)
            || _fused[place] is not { IsOnOneMode: true } earlier
            || !CanMoveTo(place, earlier.Signs)
            || (earlier.Signs == SignRule.Qubit && next.Signs == SignRule.Fermionic)
        )
        {
            return next;
        }

        _fused[place] = null;
        return earlier.On(next.Low, next.High).Then(next);
    }

    /// <summary>Whether an operation commutes with all from <paramref name="place"/> on that it shares no mode with.</summary>
    private bool CanMoveTo(int place, SignRule reach) =>
        reach == SignRule.Neutral || (reach == SignRule.Qubit ? _latestStringed : _latestBare) < place;

    private void Put(int place, Operation operation)
    {
        _fused[place] = operation;
        _latestStringed = operation.Signs == SignRule.Fermionic ? Math.Max(_latestStringed, place) : _latestStringed;
        _latestBare = operation.Signs == SignRule.Qubit ? Math.Max(_latestBare, place) : _latestBare;
    }
}
