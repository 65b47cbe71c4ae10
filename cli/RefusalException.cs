namespace Hhc.Cli;

/// <summary>Ends a command for a reason that the user can mend: its lines are shown, and no stack trace.</summary>
internal sealed class RefusalException(IReadOnlyList<string> lines, int exitCode = ExitCode.BadInput)
    : Exception(string.Join(Environment.NewLine, lines))
{
    public RefusalException(string message, int exitCode = ExitCode.BadInput)
        : this([$"hhc: {message}"], exitCode)
    {
    }

    public IReadOnlyList<string> Lines => lines;

    public int Code => exitCode;

    /// <summary>Takes every step even if one is refused, so that the user sees all that is wrong at once.</summary>
    public static void Gather(params Action[] steps)
    {
        List<RefusalException> refusals = [];
        foreach (Action step in steps)
        {
            try
            {
                step();
            }
            catch (RefusalException refusal)
            {
                refusals.Add(refusal);
            }
        }

        if (refusals.Count > 0)
        {
            throw new RefusalException([.. refusals.SelectMany(refusal => refusal.Lines)], refusals[0].Code);
        }
    }
}
