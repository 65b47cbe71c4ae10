using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Hhc.Cli.Files;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Commands;

/// <summary>Options and arguments that several commands share.</summary>
internal static class Flags
{
    /// <summary>A number within bounds; null where the option is not given.</summary>
    public static Option<T?> Number<T>(string name, string placeholder, T least, T most, string description)
        where T : struct, INumber<T> => new(name)
        {
            HelpName = placeholder,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                bool whole = T.CreateTruncating(0.5) == T.Zero;
                NumberStyles style = whole ? NumberStyles.Integer : NumberStyles.Float;
                if (T.TryParse(text, style, CultureInfo.InvariantCulture, out T value) && value >= least
                    && value <= most)
                {
                    return value;
                }

                result.AddError($"{name} takes a {(whole ? "whole " : "")}number from {least} to {most}, "
                    + $"not {Wording.Quote(text)}.");
                return null;
            },
        };

    /// <summary>One of an enum's names, in any letter case; null where the option is not given.</summary>
    public static Option<T?> Choice<T>(string name, string description, bool upper = false)
        where T : struct, Enum
    {
        string[] words = [.. Enum.GetNames<T>().Select(word => upper ? word : word.ToLowerInvariant())];
        return new Option<T?>(name)
        {
            HelpName = string.Join('|', words),
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (words.Contains(text, StringComparer.OrdinalIgnoreCase))
                {
                    return Enum.Parse<T>(text, ignoreCase: true);
                }

                result.AddError(
                    $"{name} takes one of {string.Join(", ", words)}, not {Wording.Quote(text)}."
                    + Spelling.Hint(text, words));
                return null;
            },
        };
    }

    public static Option<int?> Seed() =>
        Number("--seed", "N", int.MinValue, int.MaxValue, "The seed of the random choices (default 1).");

    public static Option<string[]> Out() => new("--out", "-o")
    {
        HelpName = "FILE",
        Arity = ArgumentArity.OneOrMore,
        Description = $"Where to write the plan; repeatable. The extension picks the format ({PlanFormat.Extensions}), "
            + "and - is JSON on standard output. With {operator} in the name, each operator gets a file.",
    };

    public static Argument<string> Problem() =>
        new("PROBLEM") { Description = "The problem, as JSON, CSV, TSV or XLSX; - reads standard input." };
}
