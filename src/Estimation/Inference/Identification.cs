namespace CrWorkbench.Estimation;

/// <summary>
/// Whether the data alone determine abundance. A prior or a penalty always gives a number, and so hides when they do not.
/// </summary>
public static class Identification
{
    /// <summary>
    /// Why the data do not determine N under a logit model, as a status and a note; null when nothing shows that.
    /// </summary>
    /// <param name="design">The design.</param>
    /// <param name="maximum">The maximum of its conditional likelihood, with the coefficients left free.</param>
    /// <param name="sums">The Horvitz-Thompson sums there.</param>
    public static (FitStatus Status, Note Reason)? Failure(CaptureDesign design, Maximum maximum, HorvitzThompson sums) =>
        design.LeavesFirstCapturesFree()
            ? (FitStatus.NotIdentified, Diagnosis.FreeFirstCaptures)
            : Diagnosis.Of(sums, maximum) switch
            {
                (FitStatus.NoEstimate, { Code: not "separation" }) when RestsOnRemovals(design) => (
                    FitStatus.NoEstimate,
                    Diagnosis.RisingRemovals
                ),
                ((FitStatus.NoEstimate or FitStatus.NotIdentified) and var status, { } note) => (status, note),
                _ => null,
            };

    internal static bool RestsOnRemovals(CaptureDesign design) =>
        design.Layout.HasBehaviour || (design.Survey.HasLosses && !Diagnosis.HasRecaptures(design.Survey));
}
