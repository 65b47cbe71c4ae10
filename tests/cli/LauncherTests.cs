using System.Runtime.Versioning;

namespace Hhc.Cli.Tests;

/// <summary>The launcher in a toy checkout, with a stand-in for dotnet that counts its builds.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class LauncherTests : IDisposable
{
    private readonly Desk desk = new();

    public LauncherTests()
    {
        desk.Write("my checkout/libs/Source.cs", "");
        desk.Write("bin/dotnet", """
            #!/bin/sh
            if [ "$1" != build ]; then shift; printf '<%s>' "$@" "${PWD##*/}"; exit 7; fi
            echo build >> ../builds
            echo compiler noise
            [ -e libs/Broken.cs ] && exit 1
            sleep 0.2
            mkdir -p artifacts/bin/Hhc.Cli/release && touch artifacts/bin/Hhc.Cli/release/hhc.dll
            """);
        File.SetUnixFileMode(desk.PathOf("bin/dotnet"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        File.Copy(Path.Combine(Desk.Checkout, "hhc"), desk.PathOf("my checkout/hhc"));
        desk.Variables["PATH"] = $"{desk.PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}";
    }

    private int Builds => File.ReadAllLines(desk.PathOf("builds")).Length;

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Two_at_once_share_one_build_and_pass_on_arguments_folder_and_exit_code()
    {
        Outcome[] both = await Task.WhenAll(LaunchAsync("a b", "*"), LaunchAsync("a b", "*"));

        Assert.All(both, one => Assert.Equal($"<a b><*><{Path.GetFileName(desk.Folder)}>", one.Exits(7).Output));
        Assert.Equal(1, Builds);
    }

    [Fact]
    public async Task It_builds_again_only_after_a_source_is_changed_or_removed()
    {
        await LaunchAsync();
        Assert.Empty((await LaunchAsync()).Error);

        desk.Write("my checkout/libs/Source.cs", "changed");
        await LaunchAsync();
        File.Delete(desk.PathOf("my checkout/libs/Source.cs"));
        await LaunchAsync();

        Assert.Equal(3, Builds);
    }

    [Fact]
    public async Task A_failed_build_is_shown_on_standard_error_and_the_old_program_is_not_run()
    {
        await LaunchAsync();
        desk.Write("my checkout/libs/Broken.cs", "");

        Outcome failed = (await LaunchAsync()).Exits(70);

        Assert.Empty(failed.Output);
        Assert.Contains("compiler noise", failed.Error);
        (await LaunchAsync()).Exits(70);
    }

    private Task<Outcome> LaunchAsync(params string[] arguments) =>
        desk.RunAsync(desk.PathOf("my checkout/hhc"), arguments);
}
