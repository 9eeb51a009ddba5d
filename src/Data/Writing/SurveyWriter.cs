namespace CrWorkbench.Data;

/// <summary>
/// Exports a survey. Every export is read back before it is written, and refused unless it gives the same data.
/// </summary>
internal static class SurveyWriter
{
    /// <summary>Writes one CSV file that holds everything, and returns the options with which it reads back equal.</summary>
    public static ReadOptions WriteCsv(Survey survey, TextWriter writer)
    {
        RequireAnimals(survey);
        var scope = new ExportScope(survey);
        var export = survey.HasSessions ? SessionExport.Of(scope, session => Single(session, scope)) : Single(survey, scope);
        return Write(survey, export.Text(), "export.csv", export.Options(), writer);
    }

    /// <summary>
    /// Writes a MARK file, and returns the options with which it reads back equal, but for <see cref="LeftOutOfInp"/>.
    /// </summary>
    public static ReadOptions WriteInp(Survey survey, TextWriter writer)
    {
        RequireAnimals(survey);
        if (survey.HasSessions)
        {
            throw new InputException(
                $"A MARK file has no place for the sessions of '{survey.Name}'. "
                    + "Export it as CSV, or read one session with --where."
            );
        }

        var histories = MarkExport.Histories(survey);
        ReadOptions[] candidates = [new(), new() { Design = survey.Design, Intervals = survey.Intervals }];
        return Write(histories, MarkExport.Text(histories), "export.inp", candidates, writer);
    }

    /// <summary>What a MARK file of this survey leaves out, to tell the user; null if nothing.</summary>
    public static string? LeftOutOfInp(Survey survey) =>
        survey.Timeline is null
            ? null
            : "A MARK file holds histories only, so the times of the finds and any repeats within an occasion are left out. "
                + "CSV keeps them.";

    private static CsvExport Single(Survey survey, ExportScope scope) =>
        survey switch
        {
            { Design: SurveyKind.Strata } => TableExport.OfStrata(survey, scope),
            { Timeline: null } => TableExport.Of(survey, scope),
            _ => LogExport.Of(survey, scope),
        };

    private static bool AreSame(Survey survey, Survey back) =>
        back.Design == survey.Design
        && (IsUnsure(survey) || !IsUnsure(back))
        && (back.Fingerprint == survey.Fingerprint || (survey.HasSessions && SessionExport.AreSame(survey, back)));

    private static bool IsUnsure(Survey survey) => survey.Notes.Any(note => note.Code == DesignChoice.Unsure);

    private static void RequireAnimals(Survey survey)
    {
        if (survey.Observed == 0)
        {
            throw new InputException($"'{survey.Name}' has no animals, so there is nothing to export.");
        }
    }

    private static ReadOptions Write(
        Survey survey,
        string text,
        string fileName,
        IEnumerable<ReadOptions> candidates,
        TextWriter writer
    )
    {
        var cause = "";
        foreach (var options in candidates.Distinct())
        {
            try
            {
                var back = SurveyReader.ReadText(text, fileName, options).Survey;
                if (AreSame(survey, back))
                {
                    writer.Write(text);
                    return options;
                }

                cause = Difference(survey, back);
            }
            catch (InputException refusal)
            {
                cause = $"Reading it would fail with: {refusal.Message}";
            }
        }

        throw new InputException(
            $"'{survey.Name}' was not exported, because the file would not read back as the same data. {cause}"
        );
    }

    private static string Difference(Survey survey, Survey back)
    {
        if (!survey.Sessions.Select(session => session.Name).SequenceEqual(back.Sessions.Select(session => session.Name)))
        {
            return "Sessions are read in the natural order of their names, so name them in that order.";
        }

        var changed = survey.Covariates.FirstOrDefault(covariate =>
            back.FindCovariate(covariate.Name) is not { } other
            || other.Name != covariate.Name
            || !other.Levels.SequenceEqual(covariate.Levels)
        );
        return $"Rename {(changed is null ? "ids and occasions" : $"'{changed.Name}' or those of its levels")} that differ only "
            + "in case or spaces, are blank, or read as missing (NA) or as a total.";
    }
}
