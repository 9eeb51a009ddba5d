namespace CrWorkbench.Host.Import;

/// <summary>Reads a survey from any file that users have. Where a file could mean two things, it refuses and names the flag.</summary>
internal static class SurveyReader
{
    public static Reading Read(string path, ReadOptions options)
    {
        var context = new ReadContext(path, options);
        var bytes = Load(path, context);
        var (text, encoding) = TextDecoder.Decode(bytes, context);
        return Finish(FromText(text, encoding, context), context);
    }

    /// <summary>Reads text as if it were in a file of the given name.</summary>
    public static Reading ReadText(string text, string fileName, ReadOptions options)
    {
        var context = new ReadContext(fileName, options);
        return Finish(FromText(text, "UTF-8", context), context);
    }

    /// <summary>The bytes of a file, which may be open in a spreadsheet or be a pipe.</summary>
    public static byte[] Load(string path, ReadContext context)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var length = file.CanSeek ? file.Length : 0;
            using var bytes = new MemoryStream(length <= Limits.FileBytes ? (int)length : throw TooLarge(context));
            var buffer = new byte[81_920];
            for (int read; (read = file.Read(buffer)) > 0;)
            {
                bytes.Write(buffer, 0, bytes.Length + read <= Limits.FileBytes ? read : throw TooLarge(context));
            }

            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"'{path}' is a folder. Name a file in it."
                : File.Exists(path) ? $"'{path}' cannot be read: {error.Message}"
                : $"There is no file '{path}'.",
                error);
        }
    }

    private static InputException TooLarge(ReadContext context) =>
        context.Refuse($"it is larger than {Limits.FileBytes / 1_000_000} MB, which is the limit. Remove columns that are not needed, or split it.");

    private static Survey FromText(string text, string encoding, ReadContext context)
    {
        if (context.Options.Sheet is not null)
        {
            throw context.Refuse("--sheet is for workbooks, and this is a text file. Leave it out.");
        }

        if (MarkFile.Matches(text, context.FileName))
        {
            return MarkFile.Read(text, encoding, context);
        }

        var grid = DelimitedText.Read(text, context);
        return Layout.Read(grid, $"{DelimitedText.Describe(grid.Separator!.Value)} in {encoding}", context);
    }

    private static Reading Finish(Survey survey, ReadContext context)
    {
        if (survey.Observed == 0)
        {
            throw context.Refuse("no animal in it was caught. Check the file, and the flags that choose its rows and columns.");
        }

        if (!survey.Covariates.IsEmpty)
        {
            context.Say(CovariateColumns.Describe(survey.Covariates));
        }

        var lost = Enumerable.Range(0, survey.HasLosses ? survey.Records : 0).Sum(record => survey.IsLost(record) ? survey.Frequencies[record] : 0);
        context.Say($"{ReadContext.Plural(survey.Observed, "animal")} seen"
            + (survey.Occasions > 0 ? $" on {ReadContext.Plural(survey.Occasions, "occasion")}" : "")
            + (lost > 0 ? $"; {lost} lost on capture" : "")
            + (survey.HasUnsampledOccasions ? "; some occasions were not sampled for some animals." : "."));
        return context.Finish(survey);
    }
}
