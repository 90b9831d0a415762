// SPDX-License-Identifier: LGPL-2.1-or-later OR GPL-2.0-or-later
// A sensor that acts as Linux's imx219 does: flips change the bus code, any new format resets the
// blanking, and the blanking limits the exposure. models.c has how other sensors differ.
#include "packedcam.h"

#define PIXEL_RATE 12000000
#define LINE_PIXELS 2000
#define FRAME_LINES 300
#define EXPOSURE_MARGIN 4
#define FIRST_EXPOSURE 4
#define USUAL_LIGHT 256

static const struct v4l2_frmsize_discrete sizes[] = {
    {164, 120}, {256, 64}, {1920, 8}, {128, 16}, {216, 40}};

// Only Rockchip's has the last mode, of which only a part is the picture.
static u32 modes_of(const struct board* board) {
  return ARRAY_SIZE(sizes) - (board->kind == RKCIF ? 0 : 1);
}

struct v4l2_rect sensor_picture(const struct board* board) {
  const struct v4l2_mbus_framefmt* format = &board->sensor.format;

  return format->width == 216 ? (struct v4l2_rect){0, 0, 200, 32}
                              : (struct v4l2_rect){0, 0, format->width, format->height};
}

int sensor_size(u32 index, struct v4l2_frmsize_discrete* size) {
  if (index >= ARRAY_SIZE(sizes) - 1)
    return -EINVAL;
  *size = sizes[index];
  return 0;
}

static enum signal last_signal(const struct board* board) {
  return board->habits->has_deep_sensor ? RAW14 : RAW12;
}

static u32 flipped_code(const struct board* board, u32 code) {
  const struct sensor* sensor = &board->sensor;
  enum signal signal;
  enum order order;

  read_bus_code(code, &signal, &order);
  return bus_code(signal <= last_signal(board) ? signal : RAW10,
                  board->habits->order ^ sensor->hflip->val ^ sensor->vflip->val << 1);
}

static void limit_exposure(struct sensor* sensor, u32 vblank) {
  const u32 most =
      sensor->model->has_fixed_range ? 1048575 : sensor->format.height + vblank - EXPOSURE_MARGIN;

  __v4l2_ctrl_modify_range(sensor->exposure, 1, most, 1, FIRST_EXPOSURE);
}

void set_sensor_format(struct board* board, struct v4l2_mbus_framefmt* format, bool active) {
  struct sensor* sensor = &board->sensor;
  const struct v4l2_frmsize_discrete* size =
      v4l2_find_nearest_size(sizes, modes_of(board), width, height, format->width, format->height);
  const u32 hblank = LINE_PIXELS - size->width;
  const u32 vblank = FRAME_LINES - size->height;

  *format =
      (struct v4l2_mbus_framefmt){size->width, size->height, flipped_code(board, format->code),
                                  V4L2_FIELD_NONE, V4L2_COLORSPACE_RAW};
  if (!active)
    return;
  atomic_inc(&board->changes);
  v4l2_ctrl_lock(sensor->vblank);
  sensor->format = *format;
  __v4l2_ctrl_modify_range(sensor->hblank, hblank, hblank, 1, hblank);
  __v4l2_ctrl_modify_range(sensor->vblank, 150 - size->height, 6000 - size->height, 1, vblank);
  __v4l2_ctrl_s_ctrl(sensor->vblank, vblank);
  limit_exposure(sensor, vblank);
  v4l2_ctrl_unlock(sensor->vblank);
}

static int get_format(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_format* f) {
  const struct board* board = board_of(subdev);

  if (f->pad != 0) {
    // As on the imx708, the embedded data is not as long as the receiver expects.
    f->format = (struct v4l2_mbus_framefmt){board->sensor.format.width == 256 ? 28800 : 16384, 1,
                                            MEDIA_BUS_FMT_METADATA_FIXED, V4L2_FIELD_NONE};
    return 0;
  }
  f->format = f->which == V4L2_SUBDEV_FORMAT_ACTIVE ? board->sensor.format
                                                    : *v4l2_subdev_get_try_format(subdev, state, 0);
  f->format.code = flipped_code(board, f->format.code);
  return 0;
}

static int set_format(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_format* f) {
  const bool active = f->which == V4L2_SUBDEV_FORMAT_ACTIVE;

  if (f->pad != 0)
    return get_format(subdev, state, f);
  // As many real ones, it does not refuse while it streams.
  set_sensor_format(board_of(subdev), &f->format, active);
  if (!active)
    *v4l2_subdev_get_try_format(subdev, state, 0) = f->format;
  return 0;
}

static int enum_codes(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_mbus_code_enum* entry) {
  if (entry->pad != 0 || entry->index > last_signal(board_of(subdev)))
    return -EINVAL;
  entry->code = flipped_code(board_of(subdev), bus_code(entry->index, BGGR));
  return 0;
}

static int enum_sizes(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_frame_size_enum* entry) {
  if (entry->index >= modes_of(board_of(subdev)) ||
      entry->code != flipped_code(board_of(subdev), entry->code))
    return -EINVAL;
  entry->min_width = entry->max_width = sizes[entry->index].width;
  entry->min_height = entry->max_height = sizes[entry->index].height;
  return 0;
}

// The active pixels lie at 8,4 in the array. The first mode bins them all, and the others read a
// window that is off the middle. Rockchip's drivers have only bounds, which are the mode's picture.
static int get_selection(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                         struct v4l2_subdev_selection* s) {
  const struct board* board = board_of(subdev);
  const struct v4l2_rect picture = sensor_picture(board);
  const struct v4l2_rect active = {8, 4, 1968, 1440};

  if (board->kind == RKCIF) {
    s->r = picture;
    return s->target == V4L2_SEL_TGT_CROP_BOUNDS ? 0 : -EINVAL;
  }
  switch (s->target) {
    case V4L2_SEL_TGT_CROP_BOUNDS:
      s->r = (struct v4l2_rect){0, 0, 1984, 1448};
      return 0;
    case V4L2_SEL_TGT_CROP_DEFAULT:
      s->r = active;
      return 0;
    case V4L2_SEL_TGT_CROP:
      s->r = picture.width == sizes[0].width
                 ? active
                 : (struct v4l2_rect){active.left + 16, active.top + 100, picture.width,
                                      picture.height};
      return 0;
    default:
      return -EINVAL;
  }
}

// Rockchip's sensors state a mode's usual rate, whatever the blanking.
static int get_interval(struct v4l2_subdev* subdev, struct v4l2_subdev_frame_interval* i) {
  i->interval = (struct v4l2_fract){FRAME_LINES * LINE_PIXELS, PIXEL_RATE};
  return board_of(subdev)->kind == RKCIF ? 0 : -ENOIOCTLCMD;
}

static void show(struct v4l2_ctrl* control, bool shown) {
  control->flags =
      (control->flags & ~V4L2_CTRL_FLAG_DISABLED) | (shown ? 0 : V4L2_CTRL_FLAG_DISABLED);
}

static void fit_model(struct board* board, enum model choice) {
  struct sensor* sensor = &board->sensor;
  const struct sensor_model* model = sensor_model(board, choice);

  sensor->model = model;
  strscpy(sensor->subdev.name, choice == OWN_MODEL ? board->habits->sensor : model->name,
          sizeof(sensor->subdev.name));
  __v4l2_ctrl_modify_range(sensor->gain, model->least_gain_code, model->most_gain_code, 1,
                           model->least_gain_code);
  limit_exposure(sensor, sensor->vblank->cur.val);
  __v4l2_ctrl_s_ctrl(sensor->absolute_exposure, sensor->absolute_exposure->default_value);
  __v4l2_ctrl_s_ctrl(sensor->exposure_mode, sensor->exposure_mode->default_value);
  show(sensor->exposure, !model->is_uvc);
  show(sensor->absolute_exposure, model->is_uvc);
  show(sensor->exposure_mode, model->is_uvc);
}

static int set_control(struct v4l2_ctrl* control) {
  struct board* board = container_of(control->handler, struct board, sensor.controls);
  struct sensor* sensor = &board->sensor;

  if (control->id == V4L2_CID_VBLANK)
    limit_exposure(sensor, control->val);
  else if (control->id == V4L2_CID_EXPOSURE && sensor->model->has_fixed_range)
    control->val = min_t(s32, control->val, sensor->format.height + sensor->vblank->cur.val);
  else if (control->id == MODEL_CONTROL)
    fit_model(board, control->val);
  return 0;
}

static const struct v4l2_ctrl_ops control_ops = {.s_ctrl = set_control};

u32 sensor_frame_microseconds(const struct sensor* sensor) {
  return (sensor->format.height + sensor->vblank->cur.val) * LINE_PIXELS / (PIXEL_RATE / 1000000);
}

struct shot sensor_shot(const struct board* board) {
  const struct sensor* sensor = &board->sensor;
  u32 lines = sensor->exposure->cur.val;

  if (sensor->model->is_uvc) {
    // The control counts 100 us, and acts only in manual mode.
    lines = sensor->exposure_mode->cur.val == V4L2_EXPOSURE_MANUAL
                ? sensor->absolute_exposure->cur.val * (PIXEL_RATE / 10000) / LINE_PIXELS
                : FIRST_EXPOSURE;
  }
  return (struct shot){min(lines, sensor->format.height + sensor->vblank->cur.val),
                       sensor->model->gain(sensor->gain->cur.val) >> 8};
}

void reset_sensor(struct board* board) {
  struct sensor* sensor = &board->sensor;
  struct v4l2_mbus_framefmt format = {sizes[0].width, sizes[0].height};

  v4l2_ctrl_s_ctrl(sensor->model_choice, OWN_MODEL);
  v4l2_ctrl_s_ctrl(sensor->shift, 0);
  v4l2_ctrl_s_ctrl(sensor->rotation, 0);
  v4l2_ctrl_s_ctrl(sensor->hflip, 0);
  v4l2_ctrl_s_ctrl(sensor->vflip, 0);
  set_sensor_format(board, &format, true);
  v4l2_ctrl_s_ctrl(sensor->exposure, FIRST_EXPOSURE);
  v4l2_ctrl_s_ctrl(sensor->gain, 0);
  v4l2_ctrl_s_ctrl(sensor->light, USUAL_LIGHT);
}

// Those by which a test changes the hardware, and those that only some hardware has.
static int add_model_controls(struct board* board) {
  static const struct v4l2_ctrl_config model = {.ops = &control_ops,
                                                .id = MODEL_CONTROL,
                                                .name = "Test Model",
                                                .type = V4L2_CTRL_TYPE_INTEGER,
                                                .max = MODELS - 1,
                                                .step = 1};
  static const struct v4l2_ctrl_config shift = {.id = SHIFT_CONTROL,
                                                .name = "Test Shift",
                                                .type = V4L2_CTRL_TYPE_INTEGER,
                                                .max = 6,
                                                .step = 1};
  struct sensor* sensor = &board->sensor;
  struct v4l2_ctrl_handler* all = &sensor->controls;

  sensor->model_choice = v4l2_ctrl_new_custom(all, &model, NULL);
  sensor->shift = v4l2_ctrl_new_custom(all, &shift, NULL);
  sensor->rotation = v4l2_ctrl_new_std(all, NULL, V4L2_CID_CAMERA_SENSOR_ROTATION, 0, 270, 90, 0);
  sensor->absolute_exposure =
      v4l2_ctrl_new_std(all, NULL, V4L2_CID_EXPOSURE_ABSOLUTE, 1, 5000, 1, 10);
  sensor->exposure_mode =
      v4l2_ctrl_new_std_menu(all, NULL, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_APERTURE_PRIORITY,
                             BIT(V4L2_EXPOSURE_AUTO) | BIT(V4L2_EXPOSURE_SHUTTER_PRIORITY),
                             V4L2_EXPOSURE_APERTURE_PRIORITY);
  if (all->error)
    return all->error;
  sensor->rotation->flags &= ~V4L2_CTRL_FLAG_READ_ONLY;
  // This board's device tree does not say how its sensor is mounted.
  show(sensor->rotation, board->kind != IMX7);
  show(sensor->absolute_exposure, false);
  show(sensor->exposure_mode, false);
  return 0;
}

static int add_controls(struct board* board) {
  static const struct v4l2_ctrl_config light = {.id = LIGHT_CONTROL,
                                                .name = "Test Light",
                                                .type = V4L2_CTRL_TYPE_INTEGER,
                                                .max = 65536,
                                                .step = 1};
  struct sensor* sensor = &board->sensor;
  struct v4l2_ctrl_handler* all = &sensor->controls;
  // Rockchip's drivers state the link's pixel rate, not the pixel array's.
  const u32 stated_rate = board->kind == RKCIF ? PIXEL_RATE / 5 * 3 : PIXEL_RATE;

  sensor->model = sensor_model(board, OWN_MODEL);
  v4l2_ctrl_handler_init(all, 16);
  v4l2_ctrl_new_std(all, NULL, V4L2_CID_PIXEL_RATE, stated_rate, stated_rate, 1, stated_rate);
  sensor->vblank = v4l2_ctrl_new_std(all, &control_ops, V4L2_CID_VBLANK, 30, 30, 1, 30);
  sensor->hblank = v4l2_ctrl_new_std(all, NULL, V4L2_CID_HBLANK, 0, 0, 1, 0);
  sensor->exposure =
      v4l2_ctrl_new_std(all, &control_ops, V4L2_CID_EXPOSURE, 1, 4, 1, FIRST_EXPOSURE);
  sensor->gain =
      v4l2_ctrl_new_std(all, NULL, V4L2_CID_ANALOGUE_GAIN, 0, sensor->model->most_gain_code, 1, 0);
  sensor->hflip = v4l2_ctrl_new_std(all, NULL, V4L2_CID_HFLIP, 0, 1, 1, 0);
  sensor->vflip = v4l2_ctrl_new_std(all, NULL, V4L2_CID_VFLIP, 0, 1, 1, 0);
  sensor->light = v4l2_ctrl_new_custom(all, &light, NULL);
  if (all->error)
    return all->error;
  sensor->hblank->flags |= V4L2_CTRL_FLAG_READ_ONLY;
  sensor->hflip->flags |= V4L2_CTRL_FLAG_MODIFY_LAYOUT;
  sensor->vflip->flags |= V4L2_CTRL_FLAG_MODIFY_LAYOUT;
  return add_model_controls(board);
}

int register_sensor(struct board* board) {
  static const struct v4l2_subdev_pad_ops pad_ops = {.get_fmt = get_format,
                                                     .set_fmt = set_format,
                                                     .get_selection = get_selection,
                                                     .enum_mbus_code = enum_codes,
                                                     .enum_frame_size = enum_sizes};
  static const struct v4l2_subdev_video_ops video_ops = {.g_frame_interval = get_interval};
  static const struct v4l2_subdev_ops ops = {.pad = &pad_ops, .video = &video_ops};
  struct sensor* sensor = &board->sensor;
  int error = add_controls(board);

  v4l2_subdev_init(&sensor->subdev, &ops);
  strscpy(sensor->subdev.name, board->habits->sensor, sizeof(sensor->subdev.name));
  sensor->subdev.flags = V4L2_SUBDEV_FL_HAS_DEVNODE;
  sensor->subdev.ctrl_handler = &sensor->controls;
  sensor->subdev.entity.function = MEDIA_ENT_F_CAM_SENSOR;
  sensor->pads[0].flags = sensor->pads[1].flags = MEDIA_PAD_FL_SOURCE;
  error = error
              ?: media_entity_pads_init(&sensor->subdev.entity,
                                        board->kind == CFE || board->kind == UNICAM_MC ? 2 : 1,
                                        sensor->pads);
  return error ?: v4l2_device_register_subdev(&board->v4l2, &sensor->subdev);
}
