using System.Runtime.Versioning;
using Hhc.Cli.Files;

namespace Hhc.Cli.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class OutputFileTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void If_one_output_fails_none_is_replaced()
    {
        desk.Write("plan.json", "old");
        Directory.CreateDirectory(desk.PathOf("gone"));
        OutputFile first = OutputFile.Prepare(desk.PathOf("plan.json"), []);
        OutputFile second = OutputFile.Prepare(desk.PathOf("gone/plan.html"), []);
        Directory.Delete(desk.PathOf("gone"));

        Assert.Throws<RefusalException>(() => OutputFile.WriteAll([(first, [1]), (second, [2])]));

        Assert.Equal("old", desk.Read("plan.json"));
        Assert.Equal(["plan.json"], desk.Files);
    }

    [Fact]
    public void A_link_stays_a_link_and_a_private_file_stays_private()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        desk.Write("plan.json", "old");
        File.SetUnixFileMode(desk.PathOf("plan.json"), Private);
        File.CreateSymbolicLink(desk.PathOf("latest.json"), "plan.json");

        OutputFile.Prepare(desk.PathOf("latest.json"), []).Write("new"u8.ToArray());

        Assert.Equal("new", desk.Read("plan.json"));
        Assert.Equal(Private, File.GetUnixFileMode(desk.PathOf("plan.json")));
        Assert.Equal("plan.json", new FileInfo(desk.PathOf("latest.json")).LinkTarget);
    }
}
