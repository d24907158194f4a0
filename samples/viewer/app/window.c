// The window: keys and the mouse in, frames out.
#include "app/hud.h"
#include "app/path.h"
#include "app/walk.h"

#include <stdio.h>
#include <string.h>

static const double walking_speed = 4; // metres a second
static const double flying_speed = 40;
static const double hurry = 5;
static const double degrees_a_second = 70;
static const double degrees_a_pixel = 0.18;
static const double longest_step = 0.5; // seconds; a slower frame slows time instead

typedef struct controls {
    viewer *viewer;
    GLFWwindow *window;
    walker walker;
    double cursor[2];
    double throttle;                // the wheel scales the flying speed
    bool tapped[GLFW_KEY_LAST + 1]; // since the last frame, so that no slow frame misses a key
    char title[128];
} controls;

static void toggle_walking(controls *input) {
    viewer *viewer = input->viewer;
    viewer->walking =
        !viewer->walking &&
        walker_land(&input->walker, viewer->stage, viewer->visibility.world, viewer->eye.position);
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode;
    (void)modifiers;
    if (action != GLFW_PRESS || key == GLFW_KEY_UNKNOWN) return;
    controls *input = glfwGetWindowUserPointer(window);
    viewer *viewer = input->viewer;
    input->tapped[key] = true;
    if (key >= GLFW_KEY_1 && key < GLFW_KEY_1 + CULLING_COUNT)
        viewer->mode = (culling)(key - GLFW_KEY_1);
    if (key == GLFW_KEY_F) {
        viewer->frozen = (given_pose){!viewer->frozen.given, viewer->eye};
        if (viewer->frozen.given) viewer->walking = false;
    }
    if (key == GLFW_KEY_G) toggle_walking(input);
    if (key == GLFW_KEY_M) viewer->shows_map = !viewer->shows_map;
    if (key == GLFW_KEY_Z) viewer->shows_depths = !viewer->shows_depths;
    if (key == GLFW_KEY_H) viewer->shows_help = !viewer->shows_help;
    if (key == GLFW_KEY_ESCAPE) glfwSetWindowShouldClose(window, GLFW_TRUE);
    if (key == GLFW_KEY_P) {
        printf("--camera %s\n", describe_pose(&viewer->eye).text);
        fflush(stdout);
    }
    for (int i = 0; i < OVERLAY_COUNT; i++)
        if (key == overlays[i].key) viewer->overlays ^= overlays[i].bit;
}

static void turn(hd_pose *eye, double right, double up) {
    eye->heading = fmod(fmod(eye->heading + right, 360) + 360, 360);
    eye->pitch = clamp(eye->pitch + up, -90, 90);
}

static void on_cursor(GLFWwindow *window, double x, double y) {
    controls *input = glfwGetWindowUserPointer(window);
    if (glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) ||
        glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_RIGHT))
        turn(&input->viewer->eye, (x - input->cursor[0]) * degrees_a_pixel,
             (input->cursor[1] - y) * degrees_a_pixel);
    input->cursor[0] = x;
    input->cursor[1] = y;
}

static void on_wheel(GLFWwindow *window, double x, double y) {
    (void)x;
    controls *input = glfwGetWindowUserPointer(window);
    input->throttle = clamp(input->throttle * pow(1.4, y), 0.01, 100);
}

static bool held(const controls *input, int key) {
    return input->tapped[key] || glfwGetKey(input->window, key) == GLFW_PRESS;
}

static double axis(const controls *input, int less, int more) {
    return held(input, more) - held(input, less);
}

static void move_eye(controls *input, double seconds) {
    viewer *viewer = input->viewer;
    hd_pose *eye = &viewer->eye;
    turn(eye, axis(input, GLFW_KEY_LEFT, GLFW_KEY_RIGHT) * degrees_a_second * seconds,
         axis(input, GLFW_KEY_DOWN, GLFW_KEY_UP) * degrees_a_second * seconds);

    double metres = seconds * (viewer->walking ? walking_speed : flying_speed * input->throttle);
    if (held(input, GLFW_KEY_LEFT_SHIFT) || held(input, GLFW_KEY_RIGHT_SHIFT)) metres *= hurry;
    double pitch = viewer->walking ? 0 : eye->pitch * DEGREE;
    double ahead = axis(input, GLFW_KEY_S, GLFW_KEY_W) * metres;
    double right = axis(input, GLFW_KEY_A, GLFW_KEY_D) * metres;
    double east = sin(eye->heading * DEGREE);
    double north = cos(eye->heading * DEGREE);
    double lift = fmin(axis(input, GLFW_KEY_Q, GLFW_KEY_E) + held(input, GLFW_KEY_SPACE), 1);
    const double stride[] = {ahead * cos(pitch) * east + right * north,
                             ahead * cos(pitch) * north - right * east,
                             ahead * sin(pitch) + lift * metres};
    if (!viewer->walking) {
        for (int i = 0; i < 3; i++) eye->position[i] += stride[i];
        return;
    }
    if (held(input, GLFW_KEY_SPACE)) walker_jump(&input->walker);
    walker_step(&input->walker, viewer->stage, viewer->visibility.world, eye->position, stride,
                seconds);
    // One who has fallen through a hole takes to the air.
    viewer->walking = eye->position[2] > viewer->stage->ground.bounds.min[2] - EYE_HEIGHT;
}

static void show_state_in_title(controls *input, const frame_report *report) {
    const viewer *viewer = input->viewer;
    char title[sizeof input->title];
    snprintf(title, sizeof title, "Hulldown: %s, culling %s%s, %u objects",
             viewer->walking ? "walking" : "flying", culling_name(viewer->mode),
             viewer->frozen.given ? ", frozen" : "", report->objects);
    if (strcmp(title, input->title) != 0) glfwSetWindowTitle(input->window, title);
    memcpy(input->title, title, sizeof title);
}

static void show_frame(controls *input, double last_frame_seconds) {
    viewer *viewer = input->viewer;
    int width;
    int height;
    glfwGetFramebufferSize(input->window, &width, &height);
    if (width == 0 || height == 0) { // minimised
        glfwWaitEvents();
        return;
    }
    renderer_resize(&viewer->renderer, width, height);
    frame_report report = viewer_draw(viewer);
    report.frame_seconds = last_frame_seconds;
    draw_hud(viewer, &report);
    renderer_present(&viewer->renderer);
    glfwSwapBuffers(input->window);
    show_state_in_title(input, &report);
}

int run_window(viewer *viewer, GLFWwindow *window) {
    controls input = {.viewer = viewer, .window = window, .throttle = 1};
    viewer->shows_counts = viewer->shows_map = viewer->shows_help = true;
    glfwSetWindowUserPointer(window, &input);
    glfwSetKeyCallback(window, on_key);
    glfwSetCursorPosCallback(window, on_cursor);
    glfwSetScrollCallback(window, on_wheel);
    glfwGetCursorPos(window, &input.cursor[0], &input.cursor[1]);
    glfwSwapInterval(0); // the frame time is the point

    double then = glfwGetTime();
    while (!glfwWindowShouldClose(window)) {
        double elapsed = glfwGetTime() - then;
        then += elapsed;
        memset(input.tapped, 0, sizeof input.tapped);
        glfwPollEvents();
        viewer_set_time(viewer, viewer->seconds + fmin(elapsed, longest_step));
        move_eye(&input, fmin(elapsed, longest_step));
        show_frame(&input, elapsed);
    }
    glfwSetKeyCallback(window, NULL);
    glfwSetCursorPosCallback(window, NULL);
    glfwSetScrollCallback(window, NULL);
    return 0;
}
