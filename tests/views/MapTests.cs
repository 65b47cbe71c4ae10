using Hhc.Planning;
using Microsoft.Playwright;

namespace Hhc.Views.Tests;

public sealed class MapTests(Chromium chromium) : BrowserTest(chromium)
{
    private const string Shown = "tour-map .tours g:not(.off)";

    [Fact]
    public async Task Tours_are_chosen_by_day_and_operator_and_a_lone_one_is_numbered()
    {
        await OpenAsync();
        await Expect(Shown).ToHaveCountAsync(3);

        await Page.GetByRole(AriaRole.Button, new() { Name = "Mon" }).ClickAsync();
        await Expect(Shown).ToHaveCountAsync(2);

        await Page.GetByLabel("Carer shown").SelectOptionAsync("o1");
        await Expect(Shown).ToHaveCountAsync(1);
        Assert.Equal(["1", "2"], (await Page.Locator("tour-map .marks text").AllTextContentsAsync()).Order());
    }

    [Fact]
    public async Task The_way_back_is_drawn_to_scale()
    {
        await OpenAsync();

        // Ada's Monday goes 30 + 40 out, and 50 back.
        double[] lengths = await Page.Locator("tour-map [data-tours='0:Mon'] path")
            .EvaluateAllAsync<double[]>("paths => paths.map(path => path.getTotalLength())");
        Assert.Equal(50.0 / 70, lengths[1] / lengths[0], 3);
    }

    [Fact]
    public async Task A_patient_can_be_selected_after_zooming_and_panning()
    {
        await OpenAsync();
        await Page.Locator(".map-frame").ScrollIntoViewIfNeededAsync();
        (float x, float y) = await PositionOfAsync("Iris");

        await Page.GetByLabel("Zoom out").ClickAsync();
        (float zoomedX, float zoomedY) = await PositionOfAsync("Iris");
        Assert.True(zoomedX < x && zoomedY < y, "The corner moves toward the middle.");

        await Page.Mouse.MoveAsync(zoomedX, zoomedY);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(zoomedX - 50, zoomedY);
        await Page.Mouse.UpAsync();
        await Page.Keyboard.PressAsync("ArrowRight");
        Assert.Equal(zoomedX - 50 - 60, (await PositionOfAsync("Iris")).X, 1.0);
        await Expect(".map-selection").ToBeEmptyAsync();

        await Page.Mouse.ClickAsync(zoomedX - 110, zoomedY);
        await Expect(".map-selection > *").ToContainTextAsync(["Iris", "Ada: Mon, Tue"]);

        await Page.GetByText("Show this carer’s rounds").ClickAsync();
        await Expect(Shown).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task An_unassigned_patient_far_away_is_counted_and_leaves_the_view_alone()
    {
        Problem problem = SmallWeek.Problem;
        await OpenAsync(
            problem with { Patients = [.. problem.Patients.Take(3), SmallWeek.Patient("p4", null, 9e8, 0)] });

        await Expect("tour-map .legend .bad").ToContainTextAsync("1 patient out of view");
        Assert.True((await PositionOfAsync("Iris")).Y - (await PositionOfAsync("Joan")).Y > 300);
    }

    private async Task<(float X, float Y)> PositionOfAsync(string name)
    {
        float[] point = await Page.Locator("tour-map .patients path", new() { HasText = name })
            .EvaluateAsync<float[]>("path => [path.getBoundingClientRect().x, path.getBoundingClientRect().y]");
        return (point[0], point[1]);
    }
}
