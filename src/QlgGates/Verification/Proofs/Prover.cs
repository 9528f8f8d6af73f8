namespace QlgGates.Verification.Proofs;

/// <summary>Decides whether two lists of steps are equal on all states, or says that it could not.</summary>
internal sealed class Prover(string name, bool upToPhase, double tolerance, long seed, ProofLimits limits)
{
    private readonly double _tolerance = Guard.AtLeast(tolerance, 0);

    public CheckResult Compare(List<Step> first, List<Step> second) => IsIdentity(Remainder.Of(first, second));

    public CheckResult IsIdentity(Remainder whole)
    {
        Remainder remainder = new Reduction(limits, slack: 0).Of(whole);
        List<Part> parts = Part.AllOf(remainder);
        Verdict verdict = Follow(Proofs(), remainder, parts);
        if (!verdict.IsRefuted && !verdict.IsProven && parts.Count > 0)
        {
            // Errors far below the tolerance keep gates from cancelling. Their sum may still be small enough.
            Remainder loose = new Reduction(limits, _tolerance).Of(whole);
            if (loose.Slack > remainder.Slack && loose.Slack <= _tolerance)
            {
                Verdict bounded = Follow(Proofs(), loose, Part.AllOf(loose));
                if (bounded.IsProven)
                {
                    return bounded.Result(name, seed);
                }
            }

            var budget = new Budget(limits.Work);
            verdict = Follow([part => new Sampling(part, _tolerance, seed, limits, budget).Judge()], remainder, parts);
        }

        return verdict.Result(name, seed);
    }

    private Action<Part>[] Proofs()
    {
        Budget matrices = new(limits.Work),
            oneBody = new(limits.Work),
            samples = new(limits.Work / 2),
            cones = new(limits.Work);
        return
        [
            part => WholeMatrix.Judge(part, limits.SmallBits, _tolerance, limits, matrices),
            part => OneBody.Judge(part, _tolerance, limits, oneBody),
            part => WholeMatrix.Judge(part, limits.MatrixBits, _tolerance, limits, matrices),
            part => LightCones.Judge(part, _tolerance, seed, limits, samples, cones),
        ];
    }

    /// <summary>Takes each route for every open part, until there is a verdict.</summary>
    private Verdict Follow(Action<Part>[] routes, Remainder remainder, List<Part> parts)
    {
        Verdict? verdict = null;
        foreach (Action<Part> route in routes.TakeWhile(_ => verdict is not ({ IsRefuted: true } or { IsProven: true })))
        {
            // Once a part has failed, a few more are enough to make the residual telling.
            int failures = 0;
            foreach (Part part in parts.Where(part => !part.IsSettled).TakeWhile(_ => failures < 8))
            {
                route(part);
                failures += part.Inner > _tolerance ? 1 : 0;
            }

            verdict = new Verdict(remainder, parts, upToPhase, _tolerance);
        }

        return verdict!;
    }
}
