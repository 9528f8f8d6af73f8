namespace QlgGates.Verification;

/// <summary>How a check was made.</summary>
public enum CheckMethod
{
    /// <summary>By the operator algebra. The residual is the largest coefficient that should vanish.</summary>
    Symbolic,

    /// <summary>
    /// On whole matrices. The residual is the largest element that should vanish. For a circuit, the matrices are those of the
    /// gates that do not cancel, and the residual is the largest length found of a vector that should vanish.
    /// </summary>
    ExactMatrices,

    /// <summary>
    /// On seeded random states. The residual is the largest length of a vector that should vanish. Between backends it is
    /// the largest difference of an amplitude, over the typical size of those of the start.
    /// </summary>
    RandomStates,

    /// <summary>On the caller's states. The residual is the length of their difference.</summary>
    GivenStates,

    /// <summary>On the one-body matrices of circuits without interaction. The residual is as for exact matrices.</summary>
    OneBodyMatrices,

    /// <summary>On the light cone of each mode in a shallow circuit. The residual is as for exact matrices.</summary>
    LightCones,
}
