namespace CrWorkbench.Estimation;

/// <summary>Counts what a record contributes to each cell: its sufficient statistics.</summary>
internal sealed class CaptureTally(Survey survey, CellLayout layout)
{
    private readonly bool hasHistories = survey.Has(SurveyViews.Histories);

    /// <summary>Adds a record's trials and captures, times a weight, at <c>cell * stride</c>.</summary>
    public void AddTrials(int record, double weight, Span<double> trials, Span<double> captures, int stride)
    {
        if (!hasHistories)
        {
            trials[0] += weight * survey.Occasions;
            captures[0] += weight * survey.Captures(record);
            return;
        }

        // An animal that was lost has no terms after its last capture.
        var history = survey.History(record);
        var end = survey.IsLost(record) ? history.LastIndexOf(Encounter.Caught) + 1 : history.Length;
        var caughtBefore = false;
        for (var t = 0; t < end; t++)
        {
            if (history[t] != Encounter.NotSampled)
            {
                var index = layout.CellOf(t, caughtBefore) * stride;
                trials[index] += weight;
                captures[index] += weight * (int)history[t];
                caughtBefore |= history[t] == Encounter.Caught;
            }
        }
    }

    /// <summary>Adds 1 at <c>cell * stride</c> for each occasion on which the record's animal was looked for.</summary>
    public void AddExposures(int record, Span<double> exposures, int stride)
    {
        for (var t = 0; t < survey.Occasions; t++)
        {
            if (!survey.HasUnsampledOccasions || survey.History(record)[t] != Encounter.NotSampled)
            {
                exposures[layout.CellOf(t, false) * stride]++;
            }
        }
    }
}
