namespace CrWorkbench.Classical.CatchTables;

/// <summary>The Lincoln-Petersen estimator n1 n2 / m2, with the variance of Sekar and Deming (1949).</summary>
internal sealed class Petersen : TwoSampleModel
{
    public override ModelInfo Info { get; } = new("petersen", "Two samples: the Lincoln-Petersen ratio.", SurveyViews.Catches)
    {
        Citation = "Lincoln, F. C. (1930). Calculating waterfowl abundance on the basis of banding returns. "
            + "U.S. Department of Agriculture Circular 118.",
        Features = ModelFeatures.Groups | ModelFeatures.Losses,
        Examples = ["""Fit(Sample("mice").FirstOccasions(2), "petersen")"""],
    };

    protected override (double Unseen, double Variance) Estimate(double marked, double caught, double recaptured)
    {
        var unseen = (marked - recaptured) * (caught - recaptured) / recaptured;
        return (unseen, marked * caught * unseen / (recaptured * recaptured));
    }
}
