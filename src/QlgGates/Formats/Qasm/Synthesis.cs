using QlgGates.Circuits;
using QlgGates.Planning;
using static QlgGates.Formats.EulerAngles;

namespace QlgGates.Formats;

/// <summary>
/// Turns operations into one-qubit gates, CX and CZ. A number-conserving gate takes at most three of the latter, and two if
/// it is free.
/// </summary>
internal sealed class Synthesis(QasmWriter writer)
{
    private const double Quarter = Math.PI / 2;

    public void Add(Operation operation)
    {
        (int low, int high) = (operation.Low, operation.High);
        if (operation.IsOnOneMode)
        {
            writer.Apply(
                low,
                new Mixer(operation.Matrix[0, 0], operation.Matrix[0, 2], operation.Matrix[2, 0], operation.Matrix[2, 2])
            );
            return;
        }

        // A string is the bare gate between two CZs with the parity of the modes between, which a tree of CXs collects.
        var tree = new List<(string Name, int Control, int Target)>();
        if (operation.Signs == SignRule.Fermionic)
        {
            for (int stride = 1; stride < high - low - 1; stride *= 2)
            {
                for (int target = low + 1; target + stride < high; target += 2 * stride)
                {
                    tree.Add(("cx", target + stride, target));
                }
            }

            tree.Add(("cz", low + 1, low));
        }

        tree.ForEach(gate => writer.Couple(gate.Name, gate.Control, gate.Target));
        AddBare(operation);
        tree.Reverse();
        tree.ForEach(gate => writer.Couple(gate.Name, gate.Control, gate.Target));
    }

    private void AddBare(Operation operation)
    {
        if (operation.Matrix.ConservesNumber && !operation.Matrix.IsDiagonal)
        {
            AddHop(operation.Low, operation.High, operation.Hop, operation.Matrix[0, 0], operation.Filled);
            return;
        }

        AddPhases(operation.Low, operation.High, operation.Factors.Phases);
        foreach (Factorisation.Step step in operation.Factors.Steps)
        {
            AddTwoLevel(operation.Low, operation.High, step);
        }
    }

    /// <summary>Z rotations on either side of exp(iθ(XX + YY)/2 + iγZZ).</summary>
    private void AddHop(int a, int b, Mixer hop, Complex empty, Complex filled)
    {
        // On (a occupied, b occupied), Ry(tilt) is Rz(π/2) exp(−i·tilt·σ_x/2) Rz(−π/2), and Rz(t) there is Rz(−t/2) on a
        // with Rz(t/2) on b.
        (double phase, double before, double tilt, double after) = Of(hop);
        double interaction = Math.IEEERemainder(empty.Phase + filled.Phase - (2 * phase), Math.Tau),
            theta = -tilt / 2;
        double common = phase + (interaction / 2) - empty.Phase;
        writer.Apply(a, RZ(common - ((before - Quarter) / 2)));
        writer.Apply(b, RZ(common + ((before - Quarter) / 2)));
        if (Math.Abs(interaction) <= QasmWriter.Negligible)
        {
            // A CX turns X on its control and Z on its target into XX and ZZ, and a quarter turn makes the ZZ a YY.
            OnBoth(a, b, RX(Quarter));
            writer.Couple("cx", a, b);
            writer.Apply(a, RX(-theta));
            writer.Apply(b, RZ(-theta));
            writer.Couple("cx", a, b);
            OnBoth(a, b, RX(-Quarter));
        }
        else
        {
            // Between CXs, YY is −XZ, which is an X between CZs. The first CX and CZ together are one CX with phases.
            writer.Apply(b, RZ(-Quarter));
            writer.Couple("cx", a, b);
            OnBoth(a, b, RZ(Quarter));
            writer.Apply(a, RX(theta));
            writer.Couple("cz", a, b);
            writer.Apply(a, RX(-theta));
            writer.Apply(b, RZ(-interaction / 2));
            writer.Couple("cx", a, b);
        }

        writer.Apply(a, RZ(-(after + Quarter) / 2));
        writer.Apply(b, RZ((after + Quarter) / 2));
    }

    private void AddPhases(int a, int b, Complex[] phases)
    {
        writer.Apply(a, RZ((phases[2] / phases[0]).Phase));
        writer.Apply(b, RZ((phases[1] / phases[0]).Phase));
        AddControlled(a, b, new Mixer(1, 0, 0, phases[0] * phases[3] / (phases[1] * phases[2])));
    }

    /// <summary>A mixer on two basis states is a controlled gate, once a CX has made them differ in one bit.</summary>
    private void AddTwoLevel(int a, int b, Factorisation.Step step)
    {
        bool bothDiffer = (step.X ^ step.Y) == 3,
            onA = ((step.X ^ step.Y) & 2) != 0;
        (int control, int target) = onA ? (b, a) : (a, b);
        Mixer toOne = (step.X & (onA ? 1 : 2)) == 0 ? Mixer.Exchange : Mixer.Identity;
        if (bothDiffer)
        {
            writer.Couple("cx", a, b);
        }

        writer.Apply(control, toOne);
        AddControlled(control, target, step.Mixer);
        writer.Apply(control, toOne);
        if (bothDiffer)
        {
            writer.Couple("cx", a, b);
        }
    }

    /// <summary>A controlled unitary from two CNOTs, by the method of Barenco et al.</summary>
    private void AddControlled(int control, int target, Mixer gate)
    {
        bool Near(Complex value) =>
            gate is { IsDiagonal: true, A.Real: 1 } && (gate.D - value).Magnitude <= QasmWriter.Negligible;
        if (gate == Mixer.Exchange || Near(-1))
        {
            writer.Couple(gate.IsDiagonal ? "cz" : "cx", control, target);
        }
        else if (!Near(1))
        {
            (double phase, double before, double tilt, double after) = Of(gate);
            writer.Apply(target, RZ((before - after) / 2));
            writer.Couple("cx", control, target);
            writer.Apply(target, RZ(-(before + after) / 2).Then(RY(-tilt / 2)));
            writer.Couple("cx", control, target);
            writer.Apply(target, RY(tilt / 2).Then(RZ(after)));
            writer.Apply(control, RZ(phase));
        }
    }

    private void OnBoth(int a, int b, Mixer gate)
    {
        writer.Apply(a, gate);
        writer.Apply(b, gate);
    }
}
