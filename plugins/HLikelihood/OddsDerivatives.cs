using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace CrWorkbench.HLikelihood;

/// <summary>
/// Derivatives of the odds q / pi against being seen, at a solved effect. They are also those of the weight 1 / pi, and, one
/// order up, of log pi.
/// </summary>
internal readonly struct OddsDerivatives
{
    /// <summary>The first three derivatives in the hazard.</summary>
    public readonly Lanes ByHazard, ByHazard2, ByHazard3;

    /// <summary>The first two derivatives in the effect v.</summary>
    public readonly Lanes ByEffect, ByEffect2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OddsDerivatives(EffectSolver solved)
    {
        var (odds, slope) = (solved.Odds, solved.HazardSlope);
        ByHazard = -odds * (Lanes.One + odds);
        ByHazard2 = -ByHazard * (Lanes.One + (2 * odds));
        ByHazard3 = ByHazard * (Lanes.One - (6 * ByHazard));
        ByEffect = ByHazard * slope;
        ByEffect2 = (ByHazard2 * slope * slope) + (ByHazard * solved.HazardBend);
    }
}
