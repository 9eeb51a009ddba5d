namespace CrWorkbench;

/// <summary>A model that proposes fits for a survey, so that comparisons and reports need no list of model names.</summary>
public interface ISuggestingModel : IModel
{
    /// <summary>The few quick and defensible fits of this model that suit a survey; none when it is a poor choice.</summary>
    IEnumerable<Suggestion> Suggest(Survey survey);
}

/// <summary>A fit that a model proposes.</summary>
/// <param name="Spec">What to fit.</param>
public sealed record Suggestion(ModelSpec Spec)
{
    /// <summary>
    /// Why a report should lead with this fit rather than with an average, in a sentence for its reader. Null, as for nearly
    /// every suggestion, makes it one candidate among the others.
    /// </summary>
    public string? Recommendation { get; init; }
}
