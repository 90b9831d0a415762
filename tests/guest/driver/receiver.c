// SPDX-License-Identifier: LGPL-2.1-or-later OR GPL-2.0-or-later
// An entity between the sensor and a node. A format set on a sink pad goes on to its source pad.
#include "packedcam.h"

static u16 sinks_of(const struct v4l2_subdev* subdev) { return subdev->entity.num_pads / 2; }

static struct v4l2_mbus_framefmt* format_at(struct v4l2_subdev* subdev,
                                            struct v4l2_subdev_state* state, u32 which, u32 pad) {
  if (which == V4L2_SUBDEV_FORMAT_TRY)
    return v4l2_subdev_get_try_format(subdev, state, pad);
  return &container_of(subdev, struct stage, subdev)->formats[pad];
}

static int get_format(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_format* f) {
  if (board_of(subdev)->habits->routes_one_pad && f->pad % CHANNELS != 0)
    return -EINVAL;
  f->format = *format_at(subdev, state, f->which, f->pad);
  return 0;
}

static int set_format(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state,
                      struct v4l2_subdev_format* f) {
  struct board* board = board_of(subdev);
  const u16 sinks = sinks_of(subdev);
  struct v4l2_mbus_framefmt* sink = format_at(subdev, state, f->which, f->pad % sinks);
  struct v4l2_mbus_framefmt* source = format_at(subdev, state, f->which, f->pad % sinks + sinks);
  enum signal signal;
  enum order order;

  if (board->habits->routes_one_pad && f->pad % CHANNELS != 0)
    return -EINVAL;
  if (f->which == V4L2_SUBDEV_FORMAT_ACTIVE)
    atomic_inc(&board->changes);
  if (f->pad < sinks)
    *sink = f->format;
  // The Pi 5's own kernel ignores a source pad that is set back to its sink's code.
  if (f->pad < sinks || board->kind != CFE)
    *source = *sink;
  if (f->pad >= sinks && read_bus_code(sink->code, &signal, &order) && signal == RAW10 &&
      f->format.code != 0 && f->format.code == bus_code(board->habits->converts_to, order))
    source->code = f->format.code;
  return get_format(subdev, state, f);
}

static void reset_format(struct v4l2_mbus_framefmt* format, u32 pad) {
  *format = pad % CHANNELS == EMBEDDED
                ? (struct v4l2_mbus_framefmt){16384, 1, MEDIA_BUS_FMT_METADATA_FIXED}
                : (struct v4l2_mbus_framefmt){640, 480, MEDIA_BUS_FMT_SRGGB10_1X10};
  format->field = V4L2_FIELD_NONE;
}

static int reset_trial(struct v4l2_subdev* subdev, struct v4l2_subdev_state* state) {
  u32 pad;

  for (pad = 0; pad < subdev->entity.num_pads; pad++)
    reset_format(v4l2_subdev_get_try_format(subdev, state, pad), pad);
  return 0;
}

void reset_stage(struct stage* stage) {
  u32 pad;

  for (pad = 0; pad < ARRAY_SIZE(stage->formats); pad++)
    reset_format(&stage->formats[pad], pad);
}

int register_stage(struct board* board, struct stage* stage, const char* name, u16 sinks) {
  static const struct v4l2_subdev_pad_ops pad_ops = {
      .init_cfg = reset_trial, .get_fmt = get_format, .set_fmt = set_format};
  static const struct v4l2_subdev_ops ops = {.pad = &pad_ops};
  static const struct media_entity_operations entity_ops = {
      .link_setup = count_link_change, .link_validate = v4l2_subdev_link_validate};
  u16 pad;

  v4l2_subdev_init(&stage->subdev, &ops);
  strscpy(stage->subdev.name, name, sizeof(stage->subdev.name));
  stage->subdev.flags = V4L2_SUBDEV_FL_HAS_DEVNODE;
  stage->subdev.entity.function =
      sinks == 1 ? MEDIA_ENT_F_PROC_VIDEO_SCALER : MEDIA_ENT_F_VID_IF_BRIDGE;
  stage->subdev.entity.ops = &entity_ops;
  for (pad = 0; pad < 2 * sinks; pad++)
    stage->pads[pad].flags = pad < sinks ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE;
  return media_entity_pads_init(&stage->subdev.entity, 2 * sinks, stage->pads)
             ?: v4l2_device_register_subdev(&board->v4l2, &stage->subdev);
}
