using System.IO.Compression;
using System.Reflection;

namespace Hhc.Cli.Tests;

/// <summary>The packages, used outside the checkout from a feed that holds nothing else.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_installed_tool_plans_a_week()
    {
        await PackAsync("cli");
        (await desk.RunAsync("dotnet", "tool", "install", "Hhc.Cli", "--tool-path", "tools")).Exits(0);
        File.Copy(Desk.Village, desk.PathOf("week.json"));

        Outcome planned =
            await desk.RunAsync(
                desk.PathOf("tools/hhc"), "plan", "week.json", "--iterations", "500", "--out", "plan.html");

        Assert.Contains("40 of 40 patients served", planned.Exits(0).Output);
        Assert.Contains("<svg", desk.Read("plan.html"));
    }

    [Fact]
    public async Task The_manuals_example_runs_against_the_packed_library()
    {
        await PackAsync("libs/planning");

        Assert.Equal("o1 Mon p1\no1 Wed p1\no1 Fri p1\n", await RunExampleAsync(0, "Hhc.Planning"));
    }

    [Fact]
    public async Task The_manuals_example_of_files_runs_against_the_packed_libraries()
    {
        foreach (string library in (string[])["planning", "formats", "maps", "views", "exchange"])
        {
            await PackAsync($"libs/{library}");
        }

        File.Copy(Path.Combine(Desk.Checkout, "examples", "template.xlsx"), desk.PathOf("template.xlsx"));

        // Other people's packages come from those that this build has restored.
        string restored = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        desk.Variables["NUGET_FALLBACK_PACKAGES"] = restored;
        await RunExampleAsync(1, "Hhc.Exchange");

        Assert.Contains("Example operator 1", desk.Read("payroll.hours.csv"));
        Assert.Contains("<svg", desk.Read("plan.html"));
    }

    private async Task<string> RunExampleAsync(int number, string package)
    {
        desk.Write("app/Program.cs", Desk.CodeIn("library.md", "csharp", number));
        desk.Write("app/app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseAppHost>false</UseAppHost>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="{package}" Version="*" />
              </ItemGroup>
            </Project>
            """);

        (await desk.RunAsync("dotnet", "build", "app", "-o", "out", "--disable-build-servers")).Exits(0);

        return (await desk.RunAsync("dotnet", "out/app.dll")).Exits(0).Output;
    }

    [Fact]
    public async Task The_contracts_are_a_package_with_their_docs_and_the_grpc_calls_and_need_no_other_of_ours()
    {
        await PackAsync("contracts");

        using ZipArchive package = await ZipFile.OpenReadAsync(Directory.GetFiles(desk.PathOf("feed")).Single());
        using var manifest = new StreamReader(await package.GetEntry("Hhc.Contracts.nuspec")!.OpenAsync());

        Assert.All(
            ["lib/net10.0/Hhc.Contracts.dll", "lib/net10.0/Hhc.Contracts.xml", "protos/estimator.proto", "events.md"],
            file => Assert.NotNull(package.GetEntry(file)));
        Assert.DoesNotContain("dependency id=\"Hhc", await manifest.ReadToEndAsync());
    }

    private async Task PackAsync(string project)
    {
        string built = typeof(Desk).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        string path = Path.Combine(Desk.Checkout, project);
        string[] pack = ["pack", path, "--no-build", "-c", built, "-o", "feed", "--disable-build-servers"];
        (await desk.RunAsync("dotnet", pack)).Exits(0);

        // A cache of its own, or an earlier build of the same version would be used.
        desk.Variables["NUGET_PACKAGES"] = desk.PathOf("cache");
        desk.Write("nuget.config", """
            <configuration><packageSources><clear /><add key="feed" value="feed" /></packageSources></configuration>
            """);
    }
}
