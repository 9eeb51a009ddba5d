namespace CrWorkbench;

/// <summary>The forms in which a survey can give its data. Events give histories; histories give counts and catches.</summary>
[Flags]
public enum SurveyViews
{
    /// <summary>No view.</summary>
    None = 0,

    /// <summary>Totals for each occasion: <see cref="Survey.Catches"/>.</summary>
    Catches = 1,

    /// <summary>How often each animal was caught: <see cref="Survey.Captures"/> and <see cref="Survey.Finds"/>.</summary>
    Counts = 2,

    /// <summary>On which occasions each animal was caught: <see cref="Survey.History"/>.</summary>
    Histories = 4,

    /// <summary>The time of every find: <see cref="Survey.Times"/>.</summary>
    Events = 8,
}
