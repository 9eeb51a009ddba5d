using MathNet.Numerics.Distributions;

namespace CrWorkbench.Estimation;

/// <summary>Functions that stay accurate where the plain formulas cancel. (.NET's own LogP1 and ExpM1 do not.)</summary>
public static class Special
{
    /// <summary>log(1 + x).</summary>
    public static double Log1p(double x)
    {
        // Kahan's correction: divide out the rounding of 1 + x.
        var u = 1 + x;
        return u == 1 || double.IsPositiveInfinity(u) ? x : Math.Log(u) * (x / (u - 1));
    }

    /// <summary>exp(x) - 1.</summary>
    public static double Expm1(double x)
    {
        var u = Math.Exp(x);
        return u == 1 ? x
            : Math.Abs(x) > 0.5 ? u - 1
            : (u - 1) * (x / Math.Log(u));
    }

    /// <summary>The inverse of the logit: 1 / (1 + exp(-eta)).</summary>
    public static double Logistic(double eta) => 1 / (1 + Math.Exp(-eta));

    /// <summary>log(p / (1 - p)).</summary>
    public static double Logit(double p) => Math.Log(p) - Log1p(-p);

    /// <summary>log(1 + exp(eta)), which is -log(1 - p) for the probability p with logit eta.</summary>
    public static double Softplus(double eta) => Math.Max(eta, 0) + Log1p(Math.Exp(-Math.Abs(eta)));

    /// <summary>The z of a two-sided normal interval: 1.96 for a level of 0.95.</summary>
    public static double NormalCritical(double level) => Normal.InvCDF(0, 1, (1 + level) / 2);
}
