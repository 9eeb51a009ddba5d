using System.Text.Json;
using CrWorkbench.Data;

namespace CrWorkbench.Host.Storage;

/// <summary>Reads a survey that was exported as JSON.</summary>
internal static class SurveyJsonFile
{
    public static bool Matches(string path) => Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase)
        && File.Exists(path)
        && File.ReadLines(path).FirstOrDefault(line => !string.IsNullOrWhiteSpace(line))?.TrimStart() is ['{' or '[', ..];

    public static Reading Read(string path, ReadOptions options)
    {
        var context = new ReadContext(path, options);
        if (options.ToFlags().Keys.FirstOrDefault(flag => flag != "bin") is { } flag)
        {
            throw context.Refuse(
                $"it holds a finished survey, so --{flag} does not apply. Of the reading flags only --bin does.");
        }

        try
        {
            var survey = SurveyJson.Read(TextFile.Read(path), context.SurveyName);
            survey = options.Bin is { } bin ? survey.Binned(bin) : survey;
            return survey.Observed > 0
                ? new Reading(survey, [$"A survey in JSON. {survey}."], survey.Notes) { Settled = options }
                : throw context.Refuse("no animal in it was caught. crw reads the JSON that 'crw export DATA' writes.");
        }
        catch (Exception error) when (
            error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            var place = error is JsonException { LineNumber: { } line } ? $" (see line {line + 1})" : "";
            throw new InputException(
                $"{context.FileName}: it is not a survey as 'crw export DATA' writes it{place}. "
                    + "Export it again, or give the data as CSV.",
                error);
        }
    }
}
