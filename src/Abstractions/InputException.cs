namespace CrWorkbench;

/// <summary>
/// The user's file, formula or option cannot be used. The message is shown as it is, with exit code 2, so it names the
/// cause, the place and the remedy. Data that are valid but give no estimate are a <see cref="FitStatus"/>, not this.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>A refusal with a message for the user.</summary>
    public InputException(string message)
        : base(message) { }

    /// <summary>A refusal with a message for the user and the error behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException) { }
}
