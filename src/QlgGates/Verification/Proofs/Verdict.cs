namespace QlgGates.Verification.Proofs;

/// <summary>
/// What the parts together say of the distance ‖U − V‖, or of its least value over a phase: a size that some state
/// reaches, and one that no state exceeds.
/// </summary>
internal sealed class Verdict
{
    /// <summary>A tolerance below this asks for the last bit, so rounding is not excused.</summary>
    private const double Strict = 1e-15;

    private readonly List<Part> _parts;
    private readonly double _tolerance;
    private readonly double _most;
    private readonly bool _lacksPhase;
    private (double Size, CheckMethod Method, Func<string> Place) _least = (0, CheckMethod.ExactMatrices, () => "none");
    private (double Size, Func<string> Place) _noise;

    public Verdict(Remainder remainder, List<Part> parts, bool upToPhase, double tolerance)
    {
        (_parts, _tolerance) = (parts, tolerance);
        _noise = (remainder.Noise.Size, () => remainder.Noise.Steps is { } steps ? Step.Blame(steps) : "none");
        parts.ForEach(part => Overlook(part.Noise, () => Step.Blame(part.Steps)));

        // In a part that is not unitary, a witness may have seen a change of length, which does not add to an angle.
        static double Angle(Part part) =>
            part.IsUnitary ? part.Inner
            : part.Stretch is null ? 0
            : Math.Min(part.Inner, part.Outer);
        double inner = Math.Min(Math.PI / 2, parts.Sum(Angle)),
            outer = parts.Sum(part => part.Outer) + Circle.Angle(remainder.Slack);
        Part? worst = parts.MaxBy(part => part.Inner);
        Reaches(Circle.Chord(Math.Max(inner, worst?.Inner ?? 0)), worst);

        (double shrinks, double grows) = (
            parts.Sum(part => -part.Stretch?.Least ?? 0),
            parts.Sum(part => part.Stretch?.Most ?? 0)
        );
        double stretch = Math.Max(shrinks, grows);
        Reaches(
            parts.TrueForAll(part => part.IsUnitary || part.Stretch is not null) ? stretch : (shrinks + grows) / 2,
            parts.MaxBy(part => part.Stretch is var (least, most) ? Math.Max(-least, most) : 0)
        );

        if (!upToPhase)
        {
            FromMeans(remainder);
            _lacksPhase = parts.Exists(part => part.Centre is null);
            outer = _lacksPhase ? outer : outer + FromCentres(remainder, inner, outer, worst);
        }

        _most = Circle.Chord(outer) + stretch;
    }

    /// <summary>Whether a state is known on which the circuits differ by more than the tolerance.</summary>
    public bool IsRefuted => _least.Size > _tolerance;

    /// <summary>Whether no state is left on which they could.</summary>
    public bool IsProven => !IsRefuted && !_lacksPhase && _most <= _tolerance && _noise.Size <= _tolerance;

    public CheckResult Result(string name, long seed)
    {
        string[] samples = [.. _parts.Where(part => part.BoundBy is null).SelectMany(part => part.Samples).Distinct().Take(6)];
        if (IsRefuted)
        {
            return new CheckResult(
                name,
                _least.Method,
                $"a state that differs, {Left()}",
                _least.Size,
                _tolerance,
                _least.Place(),
                true
            );
        }

        if (_parts.Find(part => part.BoundBy is null && part.Samples.Count == 0) is { } unseen)
        {
            string why = Guard.Text(
                $"undecided: {unseen.Steps.Count} gates on {unseen.Modes.Length} modes are too many to prove or to sample"
            );
            return new CheckResult(name, CheckMethod.RandomStates, why, double.NaN, _tolerance, Step.Blame(unseen.Steps), false);
        }

        bool excused = _noise.Size > _tolerance && _tolerance >= Strict;
        (double residual, Func<string> place) = _noise.Size > _least.Size && !excused ? _noise : (_least.Size, _least.Place);
        CheckMethod method =
            samples.Length > 0 ? CheckMethod.RandomStates : _parts.Max(part => part.BoundBy) ?? CheckMethod.ExactMatrices;
        string scope =
            samples.Length > 0 ? Guard.Text($"sampled with {string.Join(", ", samples)}, seed {seed}, {Left()}")
            : _most > _tolerance ? Guard.Text($"no state differs by more than {_most:0.#e0}, {Left()}")
            : _lacksPhase ? $"all states, but only up to a global phase, {Left()}"
            : $"all states, {Left()}";
        scope += excused ? Guard.Text($", and rounding can explain a deviation of {_noise.Size:0.#e0}") : "";
        return new CheckResult(name, method, scope, residual, _tolerance, place(), IsProven);
    }

    private string Left() =>
        _parts.Count == 0
            ? "after all gates cancel"
            : Guard.Text($"on the {_parts.Sum(part => part.Modes.Length)} modes where gates do not cancel");

    /// <summary>The parts' means multiply to a mean of the whole, which must be 1.</summary>
    private void FromMeans(Remainder remainder)
    {
        if (_parts.Exists(part => part.Mean is null))
        {
            return;
        }

        double offset = (_parts.Aggregate(remainder.Phase, (mean, part) => mean * part.Mean!.Value.Value) - 1).Magnitude;
        if (offset > Rounding.Most(remainder.PhaseError + _parts.Sum(part => part.Mean!.Value.Error)))
        {
            Reaches(offset, null);
        }

        // A part's own witness is one for the whole if the others rest in their vacuum.
        Part[] restless = [.. _parts.Where(part => !part.Conserves)];
        Part? furthest =
            restless.Length == 0 ? _parts.MaxBy(part => part.Away)
            : restless.Length == 1 ? restless[0]
            : null;
        Reaches((furthest?.Away ?? 0) - offset, furthest);
    }

    /// <summary>Returns the angle between 1 and the centre of the eigenvalues, beyond rounding.</summary>
    private double FromCentres(Remainder remainder, double inner, double outer, Part? worst)
    {
        double angle = Math.Abs(_parts.Aggregate(remainder.Phase, (centre, part) => centre * part.Centre!.Value.Value).Phase),
            error = remainder.PhaseError + _parts.Sum(part => part.Centre!.Value.Error);
        if (angle <= Rounding.Most(error))
        {
            Overlook(angle, () => "the global phase");
            return inner > 0 ? angle : Rounding.Excess(angle, error);
        }

        // An arc of at least 2·inner lies within outer of the centre.
        Reaches(Circle.Chord(angle - outer + (angle + outer <= Math.PI ? 2 * inner : 0)), angle > 2 * outer ? null : worst);
        return angle;
    }

    /// <summary>Notes a size that some state reaches, through a part or else through the phase of the whole.</summary>
    private void Reaches(double size, Part? part)
    {
        if (size > _least.Size)
        {
            _least = (size, part?.Witness?.Method ?? CheckMethod.ExactMatrices, () =>
                part is not null ? Step.Blame(part.Witness?.Steps ?? part.Steps) : Whole()
            );
        }
    }

    private string Whole() =>
        _parts.Exists(part => part.Inner > 0)
            ? Step.Blame(_parts.MaxBy(part => part.Inner)!.Witness!.Value.Steps)
            : "the global phase";

    private void Overlook(double size, Func<string> place) => _noise = size > _noise.Size ? (size, place) : _noise;
}
