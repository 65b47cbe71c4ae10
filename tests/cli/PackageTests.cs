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
        desk.Write("app/Program.cs", Desk.CodeIn("library.md", "csharp"));
        desk.Write("app/app.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseAppHost>false</UseAppHost>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Hhc.Planning" Version="*" />
              </ItemGroup>
            </Project>
            """);

        (await desk.RunAsync("dotnet", "build", "app", "-o", "out", "--disable-build-servers")).Exits(0);

        Assert.Equal(
            "o1 Mon p1\no1 Wed p1\no1 Fri p1\n", (await desk.RunAsync("dotnet", "out/app.dll")).Exits(0).Output);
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
