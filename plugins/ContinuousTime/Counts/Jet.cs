using System.Runtime.CompilerServices;

namespace CrWorkbench.ContinuousTime;

/// <summary>
/// A value with its exact first and second derivatives in three variables, so that each count law is written once, as its
/// formula. The variables are the linear predictor (0), the log of the dispersion (1) and the logit of the share of false
/// singletons (2).
/// </summary>
internal readonly record struct Jet(
    double Value, double D0, double D1, double D2, double D00, double D01, double D02, double D11, double D12, double D22)
{
    public static Jet Constant(double value) => default(Jet) with { Value = value };

    public static Jet Predictor(double value) => default(Jet) with { Value = value, D0 = 1 };

    public static Jet LogDispersion(double value) => default(Jet) with { Value = value, D1 = 1 };

    public static Jet LogitInflation(double value) => default(Jet) with { Value = value, D2 = 1 };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(in Jet a, in Jet b) => new(
        a.Value + b.Value, a.D0 + b.D0, a.D1 + b.D1, a.D2 + b.D2,
        a.D00 + b.D00, a.D01 + b.D01, a.D02 + b.D02, a.D11 + b.D11, a.D12 + b.D12, a.D22 + b.D22);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(double k, in Jet a) =>
        new(k * a.Value, k * a.D0, k * a.D1, k * a.D2, k * a.D00, k * a.D01, k * a.D02, k * a.D11, k * a.D12, k * a.D22);

    public static Jet operator -(in Jet a, in Jet b) => a + (-1 * b);

    public static Jet operator +(in Jet a, double k) => a with { Value = a.Value + k };

    public Jet Exp()
    {
        var e = Math.Exp(Value);
        return Chain(e, e, e);
    }

    /// <summary>log(1 + exp(x)).</summary>
    public Jet Softplus()
    {
        var (p, q) = (Special.Logistic(Value), Special.Logistic(-Value));
        return Chain(Special.Softplus(Value), p, p * q);
    }

    /// <summary>log(log(1 + exp(x))), which tends to x as x falls.</summary>
    public Jet LogSoftplus()
    {
        var softplus = Special.Softplus(Value);
        var slope = Special.Logistic(Value) / softplus;
        return Chain(Math.Log(softplus), slope, slope * (Special.Logistic(-Value) - slope));
    }

    /// <summary>log(1 - exp(-x)): for a hazard x, the log of the chance of one event or more.</summary>
    public Jet LogDetection()
    {
        var (missed, seen) = (Math.Exp(-Value), -Special.Expm1(-Value));
        return Chain(missed < 0.5 ? Special.Log1p(-missed) : Math.Log(seen), missed / seen, -missed / (seen * seen));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Jet Chain(double f, double slope, double curve) => new(
        f, slope * D0, slope * D1, slope * D2,
        (slope * D00) + (curve * D0 * D0), (slope * D01) + (curve * D0 * D1), (slope * D02) + (curve * D0 * D2),
        (slope * D11) + (curve * D1 * D1), (slope * D12) + (curve * D1 * D2), (slope * D22) + (curve * D2 * D2));
}
