using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Cli;

/// <summary>
/// Runs the command that the arguments name, and turns whatever goes wrong into a message and a code.
/// </summary>
internal static class Invocation
{
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        try
        {
            // A file whose name starts with @ is just a file.
            ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
            {
                throw new RefusalException([.. UsageFaults(parsed)]);
            }

            // Commands see to signals themselves: the library would end the process before a plan is written.
            int code = await parsed.InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
            return args is [] ? ExitCode.BadInput : code;
        }
        catch (RefusalException refusal)
        {
            Messages.Say(refusal.Lines);
            return refusal.Code;
        }
        catch (InvalidProblemException invalid)
        {
            Messages.Say(invalid.Faults.Select(fault => $"hhc: {fault}"));
            return ExitCode.BadInput;
        }
        catch (Exception defect)
        {
            bool debug = Environment.GetEnvironmentVariable("HHC_DEBUG") == "1";
            Messages.Say("hhc: this is a defect in Hhc, not in your input. Please report it; HHC_DEBUG=1 shows where.");
            Messages.Say((debug ? defect.ToString() : $"{defect.GetType().Name}: {defect.Message}").Split('\n'));
            return ExitCode.Defect;
        }
    }

    private static IEnumerable<string> UsageFaults(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] words = [.. command.Options.Select(option => option.Name), .. command.Subcommands.Select(c => c.Name)];
        foreach (string message in parsed.Errors.Select(error => error.Message).Distinct())
        {
            yield return $"hhc: {message}";
        }

        foreach (Token token in parsed.Tokens.Where(token => token.Type == TokenType.Argument))
        {
            bool suspect = token.Value.StartsWith("--", StringComparison.Ordinal) || command is RootCommand;
            if (suspect && Spelling.Nearest(token.Value, words) is { } meant && meant != token.Value)
            {
                yield return $"Did you mean {meant} for {token.Value}?";
            }
        }

        yield return $"See hhc {(command is RootCommand ? "" : command.Name + " ")}--help.";
    }
}
