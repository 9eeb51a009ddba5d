namespace CrWorkbench.Classical.Frequencies;

/// <summary>The capture frequencies f_j of a survey, in doubles, so that products of large counts cannot overflow.</summary>
internal sealed class FrequencyTable(Survey survey)
{
    private readonly ImmutableArray<long> frequencies = survey.CaptureFrequencies();

    public double Observed => survey.Observed;

    /// <summary>The number of occasions; 0 for counts in continuous time.</summary>
    public int Occasions => survey.Occasions;

    public double Captures => Sum(j => j);

    /// <summary>
    /// The share of all ordered pairs of captures, a capture with itself included, that lie on different occasions. Counts
    /// alone do not give the catch of each occasion, which is then taken to be even.
    /// </summary>
    public double ShareOfPairsApart
    {
        get
        {
            var captures = Captures;
            return survey.Has(SurveyViews.Catches)
                ? survey.Catches.Sum(row => row.Caught * (captures - row.Caught)) / (captures * captures)
                : 1 - (1 / (Occasions > 0 ? Occasions : captures));
        }
    }

    /// <summary>The number of animals caught exactly j times.</summary>
    public double this[int j] => j <= frequencies.Length ? frequencies[j - 1] : 0;

    /// <summary>The sum over the animals seen of a function of their number of captures.</summary>
    public double Sum(Func<int, double> term) => frequencies.Select((f, index) => f == 0 ? 0 : f * term(index + 1)).Sum();

    /// <summary>
    /// The multinomial variance of an estimate that grows in proportion to the frequencies, from the slopes in each f_j of its
    /// number unseen. It is sum(a_j^2 f_j) - N with a_j = 1 + slope, written so that nothing cancels.
    /// </summary>
    public double Variance(Func<int, double> slope) => Math.Max(0, Sum(j => slope(j) * (1 + slope(j))));
}
