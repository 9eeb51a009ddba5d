using MathNet.Numerics;

namespace CrWorkbench.ContinuousTime;

/// <summary>
/// The law of one animal's count, given a linear predictor eta that is the log of its rate lambda over the survey.
/// </summary>
internal abstract class CountLaw
{
    /// <summary>Whether the law has a dispersion alpha.</summary>
    public virtual bool IsDispersed => false;

    /// <summary>The rate at eta = 0.</summary>
    public virtual double RateScale => 1;

    /// <summary>Minus the log of the chance of a count of 0.</summary>
    public virtual Jet Hazard(in Jet eta, in Jet logAlpha) => RateScale * eta.Exp();

    /// <summary>The terms of log P(count) that hold eta.</summary>
    public abstract Jet LogKernel(int count, in Jet eta, in Jet logAlpha, in Jet hazard);

    /// <summary>The log of the chance by which the likelihood is divided.</summary>
    public virtual Jet LogCondition(in Jet hazard) => hazard.LogDetection();

    /// <summary>The other terms of log P(count), which are 0 for a count of 1, summed over all animals.</summary>
    public virtual Jet LogFactor(CountData data, in Jet logAlpha) => default;

    /// <summary>The law at a point, for expected frequencies and draws.</summary>
    public virtual CountDistribution At(double eta, double logAlpha) =>
        new(RateScale * Math.Exp(eta), eta + Math.Log(RateScale), 0);

    /// <summary>A starting eta, from a rough estimate of the mean count in the population.</summary>
    public virtual double Predictor(double meanCount) => Math.Log(meanCount / RateScale);

    protected static double LogFactorials(CountData data) =>
        data.Tally.Sum(row => row.Animals * SpecialFunctions.FactorialLn(row.Count));
}

/// <summary>Every animal with the same covariates is found at the same rate.</summary>
internal sealed class PoissonLaw : CountLaw
{
    public override Jet LogKernel(int count, in Jet eta, in Jet logAlpha, in Jet hazard) => (count * eta) - hazard;

    public override Jet LogFactor(CountData data, in Jet logAlpha) => Jet.Constant(-LogFactorials(data));
}

/// <summary>Rates are gamma with mean lambda and variance alpha lambda^2.</summary>
internal sealed class NegativeBinomialLaw : CountLaw
{
    // A block of terms is at most this many times shorter than its distance from 0, which keeps its error at rounding level.
    private const int BlockDivisor = 200;

    public override bool IsDispersed => true;

    public override Jet Hazard(in Jet eta, in Jet logAlpha) => ((eta + logAlpha).LogSoftplus() - logAlpha).Exp();

    public override Jet LogKernel(int count, in Jet eta, in Jet logAlpha, in Jet hazard) =>
        (count * (eta - (eta + logAlpha).Softplus())) - hazard;

    // The sum over k below each count of log(1 + k alpha). Unlike a difference of log-gammas, it stays exact as alpha goes to 0.
    public override Jet LogFactor(CountData data, in Jet logAlpha)
    {
        var (sum, running, k) = (Jet.Constant(-LogFactorials(data)), default(Jet), 1);
        foreach (var (count, animals) in data.Tally)
        {
            while (k < count)
            {
                var terms = Math.Clamp(k / BlockDivisor, 1, count - k);
                running += Block(k, terms, logAlpha);
                k += terms;
            }

            sum += animals * running;
        }

        return sum;
    }

    public override CountDistribution At(double eta, double logAlpha) => new(
        Hazard(Jet.Constant(eta), Jet.Constant(logAlpha)).Value, eta - Special.Softplus(eta + logAlpha), Math.Exp(logAlpha));

    // Consecutive terms by the two-point Gauss rule for sums, so that a count of a million does not cost a million logarithms.
    private static Jet Block(int first, int terms, in Jet logAlpha)
    {
        var (middle, half) = (first + ((terms - 1) / 2.0), Math.Sqrt((((double)terms * terms) - 1) / 12));
        var below = (logAlpha + Math.Log(middle - half)).Softplus();
        return terms == 1 ? below : terms / 2.0 * (below + (logAlpha + Math.Log(middle + half)).Softplus());
    }
}

/// <summary>
/// The number of equal intervals that hold a find. The likelihood is that of the histories, with no binomial coefficient.
/// </summary>
internal sealed class BinomialLaw(int intervals) : CountLaw
{
    public override Jet LogKernel(int count, in Jet eta, in Jet logAlpha, in Jet hazard) =>
        (count * (1.0 / intervals * hazard).LogDetection()) - ((double)(intervals - count) / intervals * hazard);

    public override CountDistribution At(double eta, double logAlpha)
    {
        var perInterval = Math.Exp(eta) / intervals;
        return new(Math.Exp(eta), Math.Log(-intervals * Special.Expm1(-perInterval)) + perInterval, -1.0 / intervals);
    }

    public override double Predictor(double meanCount) =>
        Math.Log(-intervals * Special.Log1p(-Math.Min(0.95, meanCount / intervals)));
}

/// <summary>Poisson counts, of which only ones and twos are believed: their odds are lambda / 2 = exp(eta).</summary>
internal sealed class ZeltermanLaw : CountLaw
{
    public override double RateScale => 2;

    public override Jet LogKernel(int count, in Jet eta, in Jet logAlpha, in Jet hazard) =>
        count > 2 ? default : ((count - 1) * eta) - eta.Softplus();

    public override Jet LogCondition(in Jet hazard) => default;

    public override double Predictor(double meanCount) => base.Predictor(Math.Min(meanCount, 4));
}
