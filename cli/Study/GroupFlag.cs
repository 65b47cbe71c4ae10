using System.CommandLine;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Study;

/// <summary>The part of <c>hhc generate</c> that writes an instance of the thesis's groups.</summary>
internal sealed class GroupFlag
{
    private readonly Option<string> group = new("--group")
    {
        HelpName = "NAME",
        Description = "The shape of one of the thesis's instances, such as B.1.3; A, B, C or C.2 gives their first.",
    };

    private readonly Option[] rivals;

    /// <param name="command">The command to add it to.</param>
    /// <param name="rivals">The options that shape a week otherwise.</param>
    public GroupFlag(Command command, params Option[] rivals)
    {
        command.Add(group);
        this.rivals = rivals;
    }

    /// <summary>Null where no group is asked for.</summary>
    public Problem? Make(ParseResult parsed, int seed)
    {
        if (parsed.GetValue(group) is not { } name)
        {
            return null;
        }

        if (Array.Find(rivals, rival => parsed.GetResult(rival) is { Implicit: false }) is { } given)
        {
            throw new RefusalException($"--group fixes the week's shape, so it cannot be given with {given.Name}.");
        }

        return ThesisGroups.Named(name) is [var first, ..]
            ? ThesisGroups.Make(first, seed)
            : throw new RefusalException($"there is no group {Wording.Quote(name)}. The instances are A.1.1 to A.1.4, "
                + "A.2.1 to A.2.4, B.1.1 to B.1.10, C.1.1 to C.1.10, C.2.1 to C.2.5 and C.3.1 to C.3.5.");
    }
}
